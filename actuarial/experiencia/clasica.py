"""La credibilidad clásica, o de fluctuación limitada."""

import math

from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste
from actuarial._base.llamadas import con_ayuda
from actuarial.probabilidad.distribucion import Distribucion, distribucion


def _media_y_varianza(nombre: str, X: Distribucion) -> tuple[float, float]:
    if distribucion(nombre, X).mean() <= 0:
        raise v.invalido(nombre, X, "tener media positiva")
    if math.isinf(X.mean()):
        raise NoExiste(
            f"No hay estándar de credibilidad: la media de {nombre} es infinita. Limita los montos."
        )
    return X.mean(), X.var()


@con_ayuda
def estandar_de_credibilidad(
    k: float, p: float, *, frecuencia: Distribucion | None = None, severidad: Distribucion | None = None
) -> float:
    r"""Los siniestros esperados que hacen falta para la credibilidad total, con la aproximación normal.

    $$\left(\frac{z}{k}\right)^2\left(\frac{\operatorname{Var}(N)}{E[N]}+\mathrm{CV}_X^2\right),$$

    donde $z$ es el cuantil normal de nivel $(1+p)/2$. Con una varianza infinita vale `inf`.

    Args:
        k: El error relativo que se tolera, como 0.05.
        p: La probabilidad de no superarlo, como 0.9.
        frecuencia: El número de siniestros $N$ de una unidad de exposición; si falta, es de Poisson.
        severidad: El monto $X$ de un siniestro. Con él, el estándar es el del monto total; sin él,
            el del número de siniestros.

    Examples:
        >>> from actuarial import Exponencial, estandar_de_credibilidad
        >>> round(estandar_de_credibilidad(0.05, 0.9), 1)
        1082.2
        >>> round(estandar_de_credibilidad(0.05, 0.9, severidad=Exponencial(media=800)), 1)
        2164.4
    """
    k = v.probabilidad("k", k, cero=False)
    p = v.probabilidad("p", p, cero=False, uno=False)
    if p < 0.5 < k:
        raise v.invalido("k", k, "ser el error tolerado", f"Quizá querías k={p:g} y p={k:g}.")
    dispersion = 1.0
    if frecuencia is not None:
        media, varianza = _media_y_varianza("frecuencia", frecuencia)
        dispersion = varianza / media
    if severidad is not None:
        media, varianza = _media_y_varianza("severidad", severidad)
        dispersion += varianza / media**2
    z = math.sqrt(2) * float(special.erfinv(p))
    return (z / k) ** 2 * dispersion
