"""Recorre la función de un usuario, la revisa y la deja como una fuerza de mortalidad suave a paneles."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import texto
from actuarial._base.tipos import Arreglo, Funcion
from actuarial._base.umbrales import MASA_DESPRECIABLE, MINIMO_FIABLE
from actuarial._numerico.paneles import partir, refinar
from actuarial._numerico.raices import primer_punto
from actuarial._numerico.redondeo import EPSILON
from actuarial.biometria._cuadratura import GRADO, chebyshev

#: Con esta fuerza integrada, S ya se redondea a 0; con esta otra, ya no cambia un 1.
SIN_VIVOS, _POCOS_VIVOS = 800, 40
_MAXIMO_DE_PANELES = 20_000
#: Los años que se revisan con paso fijo, que cubren una vida humana; después, los pasos crecen hasta 2^340.
_ANIOS_FINOS, _ULTIMO_EXPONENTE = 128, 340
#: Dos edades cuya diferencia relativa es menor que esta se confunden por el redondeo de una fórmula.
MISMA_EDAD = 1e-9
#: Un panel así de estrecho, respecto de su edad, solo aparece al acorralar un salto.
PANEL_DIMINUTO = 1e-11
#: Lo que una fórmula de unas decenas de operaciones puede errar: en términos relativos, o junto a 0.
RUIDO_DE_FORMULA, _CASI_CERO = 1e-13, 1e-14
#: Un valor de S, o una diferencia entre dos, que ya no es redondeo.
CAMBIO_VISIBLE = 1e-12
#: Una caída de S en un panel diminuto, o justo antes de dejar de existir, que ya es un salto.
_SALTO, _SALTO_AL_FINAL = 1e-8, 1e-6
#: Una fuerza mayor se toma por infinita; una integral menor, por nula.
_FUERZA_DESBORDADA, _INTEGRAL_NULA = 1e250, 1e-30
#: Un polo α/(b − x) se mide a 2^−25·b de la edad límite, donde la resta conserva la mitad de sus cifras.
_BITS_DEL_POLO = 25
#: Hay polo si α pasa de este valor y apenas cambia al doblar la distancia.
_MENOR_EXPONENTE, _CAMBIO_DEL_EXPONENTE = 1e-6, 1e-3
#: La integral de μ diverge al nacer si x·μ(x) todavía pasa de este valor a una edad así de pequeña.
_EDAD_INFIMA, _PESO_AL_NACER = 1e-90, 1e-3
#: Un polinomio solo da todas las cifras de los valores pequeños de μ si los grandes no los superan tanto.
_MAXIMO_CONTRASTE = 30


class FuerzaPorPaneles(NamedTuple):
    """Una fuerza suave en cada panel. Los paneles pueden acabar antes de la edad límite."""

    bordes: Arreglo
    #: μ en unos puntos, dado el panel de cada uno.
    fuerza: Callable[[Arreglo, Arreglo], Arreglo]
    #: Por panel: la integral de μ, su error absoluto y el de μ.
    integrales: Arreglo
    errores: Arreglo
    errores_de_fuerza: Arreglo
    #: Una columna por panel con la serie de Chebyshev de la integral de μ, o NaN si no es fiable.
    primitivas: Arreglo
    limite: float
    #: Si no es 0, después del último panel μ(x) = exponente / (limite − x).
    exponente: float = 0.0
    #: La probabilidad que la fórmula redondea a 0, como le ocurre a 1 − F(x).
    sin_resolver: float = 0.0


def _edades_de_prueba(a: float, b: float, paso: float) -> Arreglo:
    """Pasos iguales durante 128 años y, después, cada vez mayores, hasta b o 1e102."""
    x = (
        math.floor(a)
        + np.r_[
            np.arange(0, _ANIOS_FINOS, paso),
            np.round(2.0 ** np.arange(math.log2(_ANIOS_FINOS), _ULTIMO_EXPONENTE, 0.5)),
        ]
    )
    return np.unique(np.r_[a, x[(x > a) & (x < b)], min(b, x[-1])])


def _primero(cumple: Funcion, a: float, b: float) -> float:
    """La primera edad entre a y b que cumple la condición."""
    return float(primer_punto(lambda x, _: cumple(x), np.zeros(1), a, b)[0])


def _polo(exponente: Funcion, a: float, b: float) -> tuple[float, float]:
    """Hasta dónde llegan los paneles y, si la fuerza crece como α/(b − x), ese α.

    Más cerca de b, el redondeo de x estropea cualquier fórmula. `exponente(d)` estima α a distancia d.
    """
    distancia = 2.0 ** math.floor(math.log2(b) - _BITS_DEL_POLO)
    if b - a > 64 * distancia:
        cerca, lejos = exponente(distancia * np.array([1.0, 2.0]))
        if cerca > _MENOR_EXPONENTE and abs(lejos / cerca - 1) < _CAMBIO_DEL_EXPONENTE:
            return b - distancia, float(cerca)
    return float(np.nextafter(b, 0)), 0.0


def _falla(que: str, edad: float, a: float) -> ParametroInvalido:
    edad = round(edad, 6) + 0.0
    remedio = f" o, si esa es la edad límite, indica edades=({texto(a)}, {edad:.6g})" if edad > a else ""
    return ParametroInvalido(f"{que} hacia la edad {edad:.6g}. Revisa su fórmula{remedio}.")


def _fuerza_dada(mu: Funcion, x: Arreglo, panel: Arreglo) -> Arreglo:
    return np.maximum(mu(x), 0)


def _fuerza_derivada(bordes: Arreglo, series: Arreglo, x: Arreglo, panel: Arreglo) -> Arreglo:
    z = 2 * (x - bordes[panel]) / (bordes[panel + 1] - bordes[panel]) - 1
    return np.maximum(np.polynomial.chebyshev.chebval(z, series[:, panel], tensor=False), 0)


def paneles_de_fuerza(mu: Funcion, a: float, b: float) -> FuerzaPorPaneles:
    """Integra la fuerza de un usuario."""

    def mala(x: Arreglo) -> Arreglo:
        return ~((y := mu(x)) > -_CASI_CERO) | (y > _FUERZA_DESBORDADA)

    def rechazo(edad: float, punto: float) -> ParametroInvalido:
        negativa = mu(np.array([punto]))[0] < 0
        return _falla("mu es negativa" if negativa else "mu deja de ser un número finito", edad, a)

    def revisada(x: Arreglo) -> Arreglo:
        if (negativa := (y := mu(x)) < -_CASI_CERO).any():
            raise rechazo(x[negativa].min(), x[negativa].min())
        return np.maximum(y, 0)

    fin, exponente = _polo(lambda d: mu(b - d) * d, a, b) if math.isfinite(b) else (b, 0.0)
    x = _edades_de_prueba(a, fin, 0.5)
    puntos = np.r_[a + MISMA_EDAD * (x[1] - a), x[1:]]  # A la primera edad la fuerza puede ser infinita.
    malos = np.append(mala(puntos), True)
    n = int(malos.argmax())
    aproximada = np.r_[0, np.cumsum(mu(puntos[: max(n, 1)])[:-1] * np.diff(x[: max(n, 1)]))]
    if n < x.size:
        if aproximada[-1] < SIN_VIVOS:  # Más allá no queda nadie, y da igual que la fórmula se desborde.
            raise rechazo(_primero(mala, x[n - 1], x[n]) if n else a, puntos[n])
        exponente = 0.0
    # Por etapas, para que una cola difícil no agote los cortes que necesitan las edades con vivos.
    cortes = np.unique(
        np.r_[0, np.minimum(np.searchsorted(aproximada, [_POCOS_VIVOS, SIN_VIVOS]), n - 1), n - 1]
    )
    etapas = []
    for i, j in zip(cortes, cortes[1:], strict=False):
        bordes = x[i : j + 1]
        if i == 0 and a == 0 and not np.isfinite(mu(np.zeros(1))[0]):
            # Una fuerza infinita al nacer se integra con paneles que se achican hacia 0.
            bordes = np.r_[0, bordes[1] * 4.0 ** np.arange(-480, 0), bordes[1:]]
            if _EDAD_INFIMA * mu(np.array([_EDAD_INFIMA]))[0] > _PESO_AL_NACER:
                raise _falla("La integral de mu diverge", 0, a)
        f = revisada if aproximada[i] < SIN_VIVOS else lambda x: np.maximum(mu(x), 0)
        etapas.append(refinar(f, partir(f, bordes), lambda p: RUIDO_DE_FORMULA * p.magnitud + _INTEGRAL_NULA))
    inicios, finales, valores, errores = (np.concatenate(c) for c in list(zip(*etapas, strict=True))[:4])
    if not np.isfinite(valores).all():
        raise _falla("mu deja de ser un número finito", inicios[np.isfinite(valores).argmin()], a)
    bordes, exacta = np.append(inicios, finales[-1]), np.zeros(inicios.size)
    return FuerzaPorPaneles(
        bordes,
        partial(_fuerza_dada, mu),
        valores,
        errores,
        exacta,
        _primitivas(mu, bordes),
        b,
        exponente,
    )


def _primitivas(mu: Funcion, bordes: Arreglo) -> Arreglo:
    """Donde un polinomio reproduce todas las cifras de la fuerza, ya no hace falta llamar a la función."""
    cheb, radios = np.polynomial.chebyshev, np.diff(bordes) / 2
    z = cheb.chebpts1(GRADO)
    y = mu((bordes[:-1] + radios * (1 + z[:, None])).ravel()).reshape(GRADO, -1)
    coeficientes = np.linalg.inv(cheb.chebvander(z, GRADO - 1)) @ y
    fiable = (np.abs(coeficientes[-3:]).max(axis=0) <= _CASI_CERO * y.min(axis=0)) & (
        y.max(axis=0) <= _MAXIMO_CONTRASTE * y.min(axis=0)
    )
    return np.where(fiable, cheb.chebint(coeficientes) * radios, np.nan)


def _revisar_que_baja(S: Funcion, x: Arreglo, y: Arreglo, a: float) -> None:
    """`x` tiene filas de edades crecientes, con los valores `y`."""
    if not (sube := y[:, 1:] > y[:, :-1] * (1 + RUIDO_DE_FORMULA) + 4 * EPSILON).any():
        return
    fila, columna = divmod(int(np.where(sube, x[:, :-1], np.inf).argmin()), sube.shape[1])
    edades = np.linspace(x[fila, max(columna - 1, 0)], x[fila, columna + 1], 4001)
    raise _falla("S no puede crecer, pero crece", edades[(np.diff(S(edades)) > 0).argmax()], a)


def _final_de(S: Funcion, a: float, b: float) -> tuple[float, float, float]:
    """La última edad en que S tiene cifras, la edad límite y la probabilidad que se redondea a 0."""
    x = _edades_de_prueba(a, b, 1 / 16)
    y = S(x)
    n = int(np.append(y > MASA_DESPRECIABLE, False).argmin())
    _revisar_que_baja(S, x[None, :n], y[None, :n], a)
    if n == x.size:
        return x[-1], b, 0.0
    cero = _primero(lambda x: ~(S(x) > MASA_DESPRECIABLE), x[n - 1], x[n])
    ultima = float(np.nextafter(cero, 0))
    un_poco_antes, antes, en_cero = S(np.array([cero * (1 - MISMA_EDAD), ultima, cero]))
    if antes < MINIMO_FIABLE or (b - cero < CAMBIO_VISIBLE * cero and not en_cero < -CAMBIO_VISIBLE):
        return ultima, b, 0.0  # S se apaga poco a poco, o se anula en la edad límite que se dio.
    if (en_cero != 0 and antes > _SALTO_AL_FINAL) or (math.isfinite(b) and not y[n:].min() >= 0):
        raise _falla("S pasa a ser negativa o deja de estar definida", cero, a)
    if ((y[n:] > CAMBIO_VISIBLE) & np.isfinite(y[n:])).any():
        raise _falla("S no puede crecer, pero crece después de anularse", cero, a)
    redonda = float(f"{cero:.13g}")
    limite = redonda if abs(redonda - cero) < 8 * EPSILON * cero else cero
    return ultima, limite, EPSILON if un_poco_antes == antes < _CASI_CERO else 0.0


def paneles_de_funcion(S: Funcion, a: float, b: float) -> FuerzaPorPaneles:
    """Deriva −ln S, tras describirla con un polinomio en cada panel. S vale 1 en `a`."""
    fin, limite, sin_resolver = _final_de(S, a, b)
    exponente = 0.0
    if limite - fin < MISMA_EDAD * fin and not sin_resolver:
        corte, exponente = _polo(lambda d: np.log2(S(limite - 2 * d) / S(limite - d)), a, limite)
        fin = min(fin, corte)
    nodos, matriz, _ = chebyshev()
    x = _edades_de_prueba(a, fin, 32)
    izquierda, derecha, previo, aceptados, cuantos = x[:-1], x[1:], np.full(x.size - 1, np.inf), [], 0
    while izquierda.size:
        ancho = derecha - izquierda
        x = np.minimum(izquierda[:, None] + ancho[:, None] * nodos, derecha[:, None])
        y = S(x.ravel()).reshape(x.shape)
        if not (y > 0).all():
            raise _falla("S pasa a ser negativa o deja de estar definida", x[~(y > 0)].min(), a)
        _revisar_que_baja(S, x, y, a)
        h = np.log(y[:, :1] / y)
        coeficientes = h @ matriz
        error = np.abs(coeficientes[:, -3:]).max(axis=1)
        ruido = EPSILON * (1 - 2 * np.log(y[:, -1]) + derecha / ancho * h[:, -1])
        malos = (error > ruido) & (ancho > 64 * EPSILON * derecha + MASA_DESPRECIABLE)
        # Una fórmula puede tener más ruido, y una resta como 1 − F(x), mucho más: partir ya no lo reduce.
        de_una_resta = (y * 2.0**53 % 1 == 0).all(axis=1) | bool(sin_resolver)
        tolerable = 100 * ruido + np.where(de_una_resta, 8 * EPSILON / y[:, 0], 0)
        malos &= (error < previo / 3) | (error > tolerable)
        malos &= (cuantos := cuantos + malos.size) < _MAXIMO_DE_PANELES
        diminuto = (ancho < PANEL_DIMINUTO * np.minimum(derecha, 1e4 * (limite - derecha))) | (
            ancho < MINIMO_FIABLE
        )
        if (salta := diminuto & (y[:, 0] - y[:, -1] > _SALTO) & ((izquierda > a) | (a == 0))).any():
            raise _falla("S debe ser continua, pero salta", izquierda[salta].min(), a)
        coeficientes[np.abs(coeficientes) < np.minimum(ruido, 2 * error)[:, None]] = 0
        aceptados.append(
            [c[~malos] for c in (izquierda, coeficientes, h[:, -1], np.maximum(error, EPSILON / 8))]
        )
        izquierda, derecha, error = izquierda[malos], derecha[malos], error[malos]
        # Si cabe, se corta en una edad entera, que es donde suelen cambiar las fórmulas.
        corte = (izquierda + derecha) / 2
        corte = np.where(np.abs(corte.round() - corte) < 0.49 * (derecha - izquierda), corte.round(), corte)
        izquierda, derecha, previo = np.r_[izquierda, corte], np.r_[corte, derecha], np.r_[error, error]
    columnas = [np.concatenate(c) for c in zip(*aceptados, strict=True)]
    inicios, coeficientes, integrales, errores = (c[columnas[0].argsort()] for c in columnas)
    bordes = np.append(inicios, fin)
    anchos = np.diff(bordes)
    derivada = np.polynomial.chebyshev.chebder(coeficientes.T) * 2 / anchos
    grados = ((coeficientes != 0) * np.arange(GRADO + 1)).max(axis=1) + 1

    de_fuerza = 2 * errores * grados**2 / anchos
    return FuerzaPorPaneles(
        bordes,
        partial(_fuerza_derivada, bordes, derivada),
        np.maximum(integrales, 0),
        errores,
        de_fuerza,
        coeficientes.T,
        limite,
        exponente,
        sin_resolver,
    )
