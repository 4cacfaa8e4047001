r"""La cota de Chernoff, $P(S\ge x)\le e^{K(t)-tx}$, como guía para inclinar una FFT y elegir su periodo."""

import numpy as np

from actuarial._base.tipos import Arreglo, Funcion

#: Lo que da la vuelta en una FFT pesa exp(−36) veces lo que queda dentro: tanto como el redondeo.
LOG_VUELTA = 36.0
#: El logaritmo de una probabilidad que ya no cabe en un flotante.
_LOG_NULO = -715.0
#: Las inclinaciones con que se empieza, por el ancho del intervalo.
_INICIALES = np.r_[0.0, 2.0 ** np.arange(-6, 12.1, 0.75)]
#: Se añaden inclinaciones junto a la mejor hasta que sus vecinas dan una cota a menos de exp(3) de la suya.
_VECINAS_PARECIDAS, _RONDAS = 3.0, 4


class Inclinaciones:
    """Las inclinaciones θ ≥ 0 con que se podría calcular la cola derecha en [desde, hasta].

    Args:
        log_fgm: La función K; vale `inf` donde la FGM diverge.
        desde: El inicio del intervalo.
        hasta: Su final.
        holgura: Lo que puede errar una posición.

    Attributes:
        nula: Si la cola no cabe en un flotante en ningún punto del intervalo.
        theta: Las inclinaciones; ninguna, si es nula o si K casi no tiene valores finitos.
        perdidas: El logaritmo de cuánto supera la cota de cada una a la mejor, en el peor extremo. Es
            lo que crece el redondeo relativo.
        periodos: El menor periodo con que, con cada una, no pesa lo que da la vuelta.
    """

    def __init__(self, log_fgm: Funcion, desde: float, hasta: float, holgura: float = 0.0) -> None:
        t, K = _junto_al_punto_de_silla(log_fgm, (desde + hasta) / 2, hasta - desde)
        cotas = K[:, None] - t[:, None] * np.array([desde, hasta])
        self.nula = bool(t.size and (cotas + holgura * t[:, None]).min(axis=0).max() < _LOG_NULO)
        self.theta = self.perdidas = self.periodos = np.empty(0)
        if self.nula or t.size < 3:
            return
        # Lo que llega desde un periodo más allá se acota con otra t: mayor que θ si viene de la derecha.
        saltos = t - t[:, None]
        periodos = ((cotas - cotas[:, None]).max(axis=2) + LOG_VUELTA) / np.abs(saltos)
        por_lado = [np.where(signo * saltos > 0, periodos, np.inf).min(axis=1) for signo in (1, -1)]
        self.theta, self.perdidas = t, (cotas - cotas.min(axis=0)).max(axis=1)
        self.periodos = np.maximum(np.maximum(*por_lado), 2 * (hasta - desde))


def _junto_al_punto_de_silla(log_fgm: Funcion, x: float, ancho: float) -> tuple[Arreglo, Arreglo]:
    """Unas t, más tupidas junto a la que minimiza K(t) − tx, y sus K(t) finitas."""
    t = _INICIALES / ancho
    K = log_fgm(t)
    for ronda in range(_RONDAS):
        cotas = K - t * x
        i = int(np.argmin(cotas))
        a, b = max(i - 1, 0), min(i + 1, t.size - 1)
        if ronda and max(cotas[a], cotas[b]) - cotas[i] < _VECINAS_PARECIDAS:
            break
        nuevas = np.linspace(t[a], t[b] if b > i else 8 * t[b], 12)[1:-1]
        t, orden = np.unique(np.concatenate([t, nuevas]), return_index=True)
        K = np.concatenate([K, log_fgm(nuevas)])[orden]
    return t[np.isfinite(K)], K[np.isfinite(K)]
