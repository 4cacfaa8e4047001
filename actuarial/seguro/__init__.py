"""Economía del seguro: coberturas, utilidad, modelos agregados y primas."""

from .agregados import *  # noqa: F403
