"""Distribuciones, operaciones entre ellas, leyes conjuntas y procesos."""

from .familias import *  # noqa: F403
from .modelos import *  # noqa: F403
