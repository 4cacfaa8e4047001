"""Los modelos en que se sale por una de varias causas."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import avisar
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Resultado, Valores
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE
from actuarial._numerico.colas import Cola
from actuarial.biometria._cierre import vigila_el_cierre
from actuarial.biometria._cuadratura import integrar_en_plazos
from actuarial.biometria.supervivencia import Supervivencia

#: Un plazo sin fin se integra hasta que la fuerza integrada llega aquí: ya no queda nada que sumar.
_CASI_NADIE = -2 * math.log(EPSILON)


class PorCausas(Supervivencia):
    """Una fuerza que es la suma de varias. Cada subclase dice cuánto aporta cada causa."""

    #: Los nombres de las causas.
    causas: tuple[Hashable, ...]

    @vigila_el_cierre
    def qx_por_causa(self, x: Valores, t: Valores = 1, *, causa: Hashable) -> Resultado:
        r"""La probabilidad de salir en `t` años por una causa: $\int_0^t{}_sp_x\,\mu^{(j)}(x+s)\,ds$.

        Args:
            x: La edad.
            t: El plazo; con `math.inf`, la probabilidad de acabar saliendo por esa causa.
            causa: El nombre de un decremento o, en una `VidaConjunta`, la posición (0, 1…) de la persona
                que muere primero.

        Examples:
            >>> import math
            >>> from actuarial import DeMoivre, VidaConjunta
            >>> pareja = VidaConjunta(DeMoivre(omega=100), [60, 80])
            >>> print(f"{pareja.qx_por_causa(0, math.inf, causa=0):.2f}")
            0.25
        """
        j, plazo = self._numero_de_causa(causa), v.arreglo("t", t)
        v.no_negativo("t", plazo.min(initial=0))
        return v.aplicar(lambda x, t: self._salidas(j, x, t, 0), self._edad_con_vivos(x), plazo)

    def _fuerza_de_causa(self, j: int, x: Arreglo, t: Arreglo) -> Arreglo:
        """La parte de μ(x + t) que se debe a la causa j."""
        raise NotImplementedError

    def _parte_en_el_limite(self, j: int) -> float:
        """De quienes llegan vivos a la edad límite, la fracción que sale por la causa j."""
        return 0.0

    def _numero_de_causa(self, causa: Any) -> int:
        if not isinstance(causa, Hashable) or causa not in self.causas:
            raise v.invalido("causa", causa, "ser una de estas: " + ", ".join(map(repr, self.causas)))
        return self.causas.index(causa)

    def _salidas(self, j: int, x: Arreglo, t: Arreglo, delta: float) -> Arreglo:
        """E[exp(−δT); T < t y se sale por la causa j]."""

        def densidad(s: Arreglo, i: Arreglo) -> Arreglo:
            vivos = np.exp(-delta * s - self._integrada(x[i], s))
            return np.where(vivos > 0, vivos * self._fuerza_de_causa(j, x[i], s), 0)

        valor, error = integrar_en_plazos(self, x, self._plazo_con_vivos(x, t), densidad, salta=True)
        relativo = (error / np.maximum(valor, MINIMO_FIABLE)).max(initial=0)
        avisar("La probabilidad de la causa", relativo, TOL_CUADRATURA)
        falta = np.maximum(self.edades[1] - x, 0)
        if (pasan := t > falta).any():
            h = np.where(falta[pasan] > 0, self._integrada(x[pasan], falta[pasan]), 0)
            valor[pasan] += self._parte_en_el_limite(j) * np.exp(-delta * falta[pasan] - h)
        return valor

    def _plazo_con_vivos(self, x: Arreglo, t: Arreglo) -> Arreglo:
        plazo, crece = np.where(np.isinf(t), 1.0, t), np.flatnonzero(np.isinf(t) & (x < self.edades[1]))
        while (crece := crece[self._integrada(x[crece], plazo[crece]) < _CASI_NADIE]).size:
            plazo[crece] *= 4
        return plazo


class PrimeraSalida(PorCausas):
    """La primera de varias salidas independientes. La causa j ve la edad del modelo más `desfases[j]`."""

    def _componer(self, modelos: Sequence[Supervivencia], desfases: Sequence[float], primera: float) -> None:
        self._partes = list(zip(modelos, desfases, strict=True))
        self._limites = [modelo.edades[1] - desfase for modelo, desfase in self._partes]
        self.edades, self.raiz = (primera, min(self._limites)), modelos[0].raiz

    def _fuerza_de_causa(self, j: int, x: Arreglo, t: Arreglo) -> Arreglo:
        modelo, desfase = self._partes[j]
        return modelo._fuerza(x + desfase, t)

    def _parte_en_el_limite(self, j: int) -> float:
        return (self._limites[j] == self.edades[1]) / self._limites.count(self.edades[1])

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return np.sum([modelo._fuerza(x + desfase, t) for modelo, desfase in self._partes], axis=0)

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        return np.sum([modelo._integrada(x + desfase, t) for modelo, desfase in self._partes], axis=0)

    def _error(self, cantidad: str, x: Arreglo, t: Arreglo) -> float:
        return max(modelo._error(cantidad, x + desfase, t) for modelo, desfase in self._partes)

    def _quiebres(self) -> Arreglo:
        edades = np.unique(np.concatenate([modelo._quiebres() - desfase for modelo, desfase in self._partes]))
        return edades[(edades > self.edades[0]) & (edades < self.edades[1])]

    def _cola(self) -> Cola:
        if math.isfinite(self.edades[1]):
            return Cola()
        colas = [modelo._cola() for modelo, _ in self._partes]  # Las supervivencias se multiplican.
        return Cola(
            sum(c.momentos for c in colas), sum(c.fgm for c in colas), duda=max(c.duda for c in colas)
        )

    def _primera_muerte(self, x: float) -> float:
        return min(modelo._primera_muerte(x + desfase) - desfase for modelo, desfase in self._partes)

    def _tiene_cifras(self, x: Arreglo) -> Arreglo:
        return np.all([modelo._tiene_cifras(x + desfase) for modelo, desfase in self._partes], axis=0)
