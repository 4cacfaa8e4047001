"""Economía del seguro: coberturas, utilidad, modelos agregados y primas."""

from . import primas as primas
from .agregados import *  # noqa: F403
from .cobertura import Cobertura as Cobertura
from .utilidad import Utilidad as Utilidad
from .utilidades import UtilidadCuadratica as UtilidadCuadratica
from .utilidades import UtilidadExponencial as UtilidadExponencial
from .utilidades import UtilidadLineal as UtilidadLineal
from .utilidades import UtilidadLogaritmica as UtilidadLogaritmica
from .utilidades import UtilidadPotencia as UtilidadPotencia
