"""Cómo se reparten las muertes dentro de cada grupo de edad de una tabla."""

import numpy as np
from scipy.special import exprel

from actuarial._base import validacion as v
from actuarial._base.tipos import Arreglo

FRACCIONES = ("uniforme", "constante", "balducci")
_MUERTES, _CONSTANTE, _BALDUCCI = range(3)  # En el orden de FRACCIONES.


def supuesto_fraccionario(fraccion: str) -> str:
    """Uno de `FRACCIONES`. La distribución uniforme de las muertes se conoce también por sus siglas."""
    sinonimos = {"DUM": "uniforme", "UDD": "uniforme", "hiperbólica": "balducci"}
    return v.opcion("fraccion", fraccion, FRACCIONES, sinonimos)


def centro(z: Arreglo) -> Arreglo:
    """La media de una densidad proporcional a exp(-z·s) en (0, 1)."""
    c = z * z
    serie = 0.5 - z / 12 * (1 - c / 60 * (1 - c / 42 * (1 - c / 40 * (1 - c / 39.6))))
    return np.where(np.abs(z) < 0.2, serie, 1 / z - 1 / np.expm1(z))


def media_parcial_constante(fuerza: Arreglo | float, t: Arreglo) -> Arreglo:
    """E[T; T ≤ t] bajo una fuerza constante."""
    return np.where(np.isinf(t), 1 / fuerza, -np.expm1(-fuerza * t) * t * centro(fuerza * t))


def _pendiente(media: Arreglo) -> Arreglo:
    """La inversa de `centro`, por Newton: es convexa en z > 0 y se parte de su izquierda."""
    m = np.minimum(media, 1 - media)
    z = np.maximum(1 / m - 2 - 2 * (m > 0.1), 0)
    for _ in range(12):
        derivada = np.where(z < 0.01, -1 / 12, 0.25 / np.sinh(z / 2) ** 2 - 1 / z**2)
        z = z - (centro(z) - m) / derivada
    return np.where(media > 0.5, -z, z)


class Grupos:
    """Los grupos de una tabla. En cada método, `i` es el grupo, `u` lo ya vivido en él y `t` un plazo que
    no sale de él.

    Hay tres formas: muertes con densidad proporcional a exp(-tasa·u), que son uniformes con tasa 0 y
    reproducen cualquier ax con la tasa adecuada; fuerza constante, que también es la de un grupo abierto;
    y la hipérbola de Balducci.
    """

    def __init__(self, n: Arreglo, q: Arreglo, p: Arreglo, a: Arreglo, fraccion: str) -> None:
        self.n, self.q, self.p = n, q, p
        with np.errstate(all="ignore"):
            self.h = np.where(q < 0.5, -np.log1p(-q), -np.log(p))
            dado, abierto = ~np.isnan(a), np.isinf(n)
            self.forma = np.where(dado | (p == 0) | (q == 0), _MUERTES, FRACCIONES.index(fraccion))
            self.forma[abierto] = _CONSTANTE
            self.tasa = np.where(self.forma == _CONSTANTE, self.h / n, 0.0)
            if (cerrado := dado & ~abierto).any():
                self.tasa[cerrado] = _pendiente((a / n)[cerrado]) / n[cerrado]
            self.tasa[abierto] = 1 / a[abierto]

    def _densidad_media(self, i: Arreglo, u: Arreglo, t: Arreglo, resto: Arreglo) -> Arreglo:
        """Las muertes por año entre u y u + t, por cada persona que entra al grupo."""
        if not self.tasa.any():
            return self.q[i] / self.n[i]
        k, n = np.abs(self.tasa[i]), self.n[i]
        distancia = np.where(self.tasa[i] >= 0, u, resto)
        return self.q[i] * np.exp(-k * distancia) * exprel(-k * t) / (n * exprel(-k * n))

    def _vivos(self, i: Arreglo, u: Arreglo, resto: Arreglo) -> Arreglo:
        return self.p[i] + resto * self._densidad_media(i, u, resto, np.zeros_like(u))

    def _balducci(self, i: Arreglo, u: Arreglo) -> Arreglo:
        return self.q[i] / (self.p[i] * self.n[i] + self.q[i] * u)

    def _elegir(self, i: Arreglo, muertes: Arreglo, constante: Arreglo, balducci: Arreglo) -> Arreglo:
        forma = self.forma[i]
        return np.where(forma == _MUERTES, muertes, np.where(forma == _CONSTANTE, constante, balducci))

    def fuerza(self, i: Arreglo, u: Arreglo, resto: Arreglo) -> Arreglo:
        """μ cuando se han vivido `u` años del grupo y le quedan `resto`."""
        muertes = self._densidad_media(i, u, np.zeros_like(u), resto) / self._vivos(i, u, resto)
        return self._elegir(i, muertes, self.tasa[i], self._balducci(i, u))

    def integrada(self, i: Arreglo, u: Arreglo, t: Arreglo, resto: Arreglo) -> Arreglo:
        """La integral de μ entre u y u + t, tras lo cual al grupo le quedan `resto` años."""
        muertes = np.log1p(t * self._densidad_media(i, u, t, resto) / self._vivos(i, u + t, resto))
        integral = self._elegir(i, muertes, self.tasa[i] * t, np.log1p(self._balducci(i, u) * t))
        return np.where(t > 0, integral, 0.0)

    def media_parcial(self, i: Arreglo, u: Arreglo, t: Arreglo, resto: Arreglo) -> Arreglo:
        """E[T; T ≤ t] de quien ha vivido `u` años del grupo."""
        q = -np.expm1(-self.integrada(i, u, t, resto))
        exponencial = np.where(np.isinf(t), 1 / self.tasa[i], q * t * centro(self.tasa[i] * t))
        if not (self.forma == _BALDUCCI).any():
            return exponencial
        # Con Balducci vale t·(1 - q)·(-ln(1 - q)/q - 1), y el paréntesis es la serie q/2 + q²/3 + …
        serie = q * np.polyval(1 / np.arange(14, 1, -1), q)
        z = self._balducci(i, u) * t
        balducci = t / (1 + z) * np.where(q < 0.05, serie, np.log1p(z) / q - 1)
        return self._elegir(i, exponencial, exponencial, balducci)
