"""El contrato que cumple toda `Distribucion`.

    from tests.contrato import comprobar_contrato

    comprobar_contrato(X)                    # con la tolerancia de la cuadratura
    comprobar_contrato(S, tolerancia=1e-6)   # un agregado
    comprobar_contrato(X, omitir=["cf"])     # sin alguna de las `CLAUSULAS`

Las esperanzas se recalculan aquí a partir de `cdf`, `sf` y `atomos`, con una cuadratura que no
comparte código con la biblioteca. Con `referencia` se comparan además con mpmath.
"""

import io
import math
import pickle
import types
import warnings
from contextlib import contextmanager
from functools import cached_property

import mpmath as mp
import numpy as np
import pytest

from actuarial import AvisoDePrecision, Distribucion, NoExiste, ParametroInvalido

_NODOS, _PESOS = np.polynomial.legendre.leggauss(12)
_NIVELES = np.array([1e-6, 1e-3, 0.03, 0.2, 0.41, 0.5, 0.63, 0.8, 0.97, 0.999, 1 - 1e-6])
_EPS = 2.0**-52


def iguales(obtenido, esperado, relativo, absoluto=0.0, que=""):
    """Como `assert_allclose`, con una tolerancia absoluta por punto y sin admitir NaN."""
    obtenido, esperado = np.broadcast_arrays(obtenido, esperado)
    with np.errstate(invalid="ignore"):
        margen = np.where(np.isfinite(esperado), relativo * np.abs(esperado) + absoluto, 0)
        mal = ~((obtenido == esperado) | (np.abs(obtenido - esperado) <= margen))
    assert not mal.any(), f"{que}: se obtuvo {obtenido[mal][:3].tolist()} y no {esperado[mal][:3].tolist()}"


@contextmanager
def _en_puntos_extremos():
    """Junto a un borde o en una cola remota es lícito avisar; los valores se comprueban de todos modos."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AvisoDePrecision)
        yield


class _Examen:
    """Una ley, con los puntos en que se la interroga y su propia manera de integrar."""

    def __init__(self, X, tolerancia, referencia):
        self.X, self.tol, self.referencia = X, tolerancia, referencia
        self.a, self.b = X.support()
        self.valores, self.masas = X.atomos()
        self.discreta = not X._nucleo.tiene_densidad
        self.cuantiles = X.ppf(_NIVELES)
        self.centro = self.cuantiles[5]
        rangos = [self.cuantiles[-1 - i] - self.cuantiles[i] for i in (3, 2, 1, 0)]
        self.escala = next((r for r in rangos if r > 1e-3 * rangos[1]), abs(self.centro) or 1.0)
        # A una millonésima de un extremo finito, el redondeo de x ya pesa más que la tolerancia.
        sondas = self.cuantiles[int(self.a not in (0, -math.inf)) : -1 if math.isfinite(self.b) else None]
        mayores = self.valores[np.argsort(self.masas)[-6:]]
        self.puntos = np.unique(np.r_[sondas, mayores, self.centro + self.escala * np.r_[-0.37, 0.61]])
        #: Lo que se pierde solo por escribir x como flotante, en unidades de x.
        self.grano = 16 * _EPS * (abs(self.centro) + self.escala)

    @cached_property
    def hitos(self):
        puntos = np.r_[self.a, self.b, self.X._nucleo.quiebres(), self.valores[self.masas > 1e-3 * self.tol]]
        return np.unique(puntos[np.isfinite(puntos)])

    @cached_property
    @_en_puntos_extremos()
    def bordes(self):
        """Celdas en las que F es suave, cada vez más finas junto a los hitos y más anchas en las colas."""
        niveles = 0.3 ** np.arange(1, 58 if self.tol < 1e-7 else 20)
        cuantiles = np.r_[self.X.ppf(niveles), self.X.isf(niveles)]
        desde = self.a if math.isfinite(self.a) else max(cuantiles.min(), -1e60 * self.escala)
        hasta = self.b if math.isfinite(self.b) else min(cuantiles.max(), 1e60 * self.escala)
        pasos = self.escala * np.r_[3.0 ** np.arange(-28, -1), 2.0 ** np.arange(-2, 200)]
        quiebres = [puntos for puntos in (self.hitos, self.X._nucleo.quiebres()) if puntos.size < 12]
        origenes = np.unique(np.concatenate([self.hitos[:1], self.hitos[-1:], [self.centro], *quiebres]))
        escaleras = (origenes[:, None] + np.r_[-pasos, pasos]).ravel()
        regulares = self.centro + self.escala * np.arange(-300, 300, 1.5)
        # Un componente ligero y estrecho de una mezcla no se nota en los cuantiles del conjunto.
        partes = getattr(self.X, "componentes", ())
        picos = np.ravel([np.r_[parte.ppf(niveles[::2]), parte.isf(niveles[::2])] for parte in partes])
        todos = np.r_[cuantiles, picos, self.hitos, self.puntos, escaleras, regulares, desde, hasta]
        return np.unique(np.clip(todos, desde, hasta))

    @cached_property
    @_en_puntos_extremos()
    def rejilla(self):
        """Nodos, pesos, F y S."""
        mitad = np.diff(self.bordes)[:, None] / 2
        x = (self.bordes[:-1, None] + mitad * (1 + _NODOS)).ravel()
        return x, (mitad * _PESOS).ravel(), self.X.cdf(x), self.X.sf(x)

    def esperar(self, h, derivada, desde=-math.inf, hasta=math.inf):
        """E[h(X recortada a [desde, hasta])] y su margen, que incluye lo que falte de las colas."""
        abiertos = [i for i, e in ((0, max(self.a, desde)), (-1, min(self.b, hasta))) if math.isinf(e)]
        with np.errstate(all="ignore"):
            if self.discreta:
                terminos = h(np.clip(self.valores, desde, hasta)) * self.masas
                resto = 10 * self.valores.size * np.abs(terminos[abiertos]).sum()
                return terminos.sum(), self.tol * np.abs(terminos).sum() + resto
            x, pesos, F, S = self.rejilla
            c = np.clip(self.centro, desde, hasta)
            dentro, altura = (x > desde) & (x < hasta), np.where(x > c, S, -F)
            terminos = np.where(dentro & (altura != 0), derivada(x) * altura, 0)
            resto = 100 * np.abs(terminos * (x - c))[abiertos].sum()
            if resto > abs(h(c)) + np.abs(terminos) @ pesos:  # El grueso queda más allá de la última celda.
                return math.nan, math.inf
            # Un átomo diminuto no es borde de una celda, y la cuadratura lo sitúa mal dentro de ella.
            menudos = ~np.isin(self.valores, self.bordes) & (self.valores > max(desde, x[0]))
            menudos &= self.valores < min(hasta, x[-1])
            anchos = np.diff(self.bordes)[np.searchsorted(self.bordes, self.valores[menudos]) - 1]
            resto += np.abs(derivada(self.valores[menudos]) * anchos) @ self.masas[menudos]
            margen = self.tol * (abs(h(c)) + np.abs(terminos) @ pesos) + resto
            return h(c) + terminos @ pesos, margen + self.grano * np.abs(terminos).max()

    def comparar(self, obtenido, estimacion, que):
        """Compara si la cuadratura llegó al final de las colas; si no, no hay con qué comparar."""
        valor, margen = estimacion
        if np.isfinite(valor) and (math.isfinite(abs(obtenido)) or margen < 1e-3 * abs(valor)):
            iguales(obtenido, valor, 0, margen, que)

    def en_x(self, x):
        """Cuánto cambia F por el redondeo de x, sin contar los átomos."""
        paso = 4 * _EPS * np.abs(x) + self.grano
        debajo, encima = self.X.cdf(x - paso), self.X.cdf(x + paso)
        cambio = np.where(encima < 0.5, encima - debajo, self.X.sf(x - paso) - self.X.sf(x + paso))
        return np.maximum(cambio - self.X.pmf(x), 0)


def _soporte(e):
    X = e.X
    assert e.a <= e.b
    assert (X.ppf(0), X.ppf(1), X.isf(1), X.isf(0)) == (e.a, e.b, e.a, e.b)
    assert X.cdf([-math.inf, e.b, math.inf]).tolist() == [0, 1, 1]
    assert X.sf([-math.inf, e.b, math.inf]).tolist() == [1, 0, 0]
    fuera = np.array([e.a - e.escala, e.b + e.escala])
    assert X.cdf(fuera).tolist() == [0, 1]
    assert not X.pdf(fuera).any() and not X.pmf(fuera).any()


@_en_puntos_extremos()
def _masa(e):
    X = e.X
    assert (np.diff(e.valores) > 0).all() and (e.masas > 0).all()
    i = np.unique(np.linspace(0, e.valores.size - 1, min(e.valores.size, 200)).astype(int))
    iguales(X.pmf(e.valores[i]), e.masas[i], e.tol, 1e-300, "pmf en los átomos")
    if e.discreta:
        iguales(math.fsum(e.masas), 1, e.tol, que="la masa total")
        iguales(X.cdf(e.valores[i]), np.cumsum(e.masas)[i], e.tol, 1e-280, "cdf como suma de masas")
        falta = X.sf(e.valores[-1])
        iguales(X.sf(e.valores[i]), np.r_[np.cumsum(e.masas[:0:-1])[::-1], 0][i] + falta, e.tol, 1e-280, "sf")
        return
    # La densidad integra, en cada celda, lo que sube F sin contar el salto; junto a un hito puede dispararse.
    x, pesos, _, _ = e.rejilla
    a, b = e.bordes[:-1], e.bordes[1:]
    densidad = X.pdf(x)
    assert (densidad >= 0).all(), "hay densidad negativa o NaN"
    F, S = X.cdf(e.bordes), X.sf(e.bordes)
    celdas = np.searchsorted(e.bordes + 8 * _EPS * np.abs(e.bordes), e.valores)
    saltos = np.bincount(celdas, e.masas, e.bordes.size + 1)
    subida = np.where(F[1:] < 0.5, np.diff(F), -np.diff(S)) - saltos[1:-1]
    cercano = np.abs(((a + b) / 2)[:, None] - e.hitos).min(axis=1, initial=math.inf) - (b - a) / 2
    lisa = (cercano > 0.3 * (b - a)) & (cercano > 1e3 * e.grano)
    with np.errstate(invalid="ignore"):
        integral = (densidad * pesos).reshape(-1, _NODOS.size).sum(axis=1)
    margen = e.tol * np.minimum(F[1:], S[:-1]) + e.en_x(a) + e.en_x(b) + 1e-6 * e.tol
    iguales(integral[lisa], subida[lisa], e.tol, margen[lisa], "la integral de pdf")
    total = integral[lisa].sum() + subida[~lisa].sum() + saltos[1:-1].sum() + F[0] + S[-1]
    iguales(total, 1, 10 * e.tol, margen[lisa].sum(), "la masa total")


def _distribucion(e):
    X = e.X
    x = np.unique(np.r_[e.puntos, np.linspace(e.cuantiles[1], e.cuantiles[-2], 101)])
    F, S = X.cdf(x), X.sf(x)
    assert (np.diff(F) >= -1e-3 * e.tol * F[1:]).all(), "cdf decrece"
    assert (np.diff(S) <= 1e-3 * e.tol * S[:-1]).all(), "sf crece"
    iguales(F + S, 1, e.tol, que="cdf + sf")
    for atomo in e.valores[np.argsort(e.masas)[-4:]]:
        paso = 1e-13 * max(abs(atomo), e.escala)
        antes, justo, despues = X.cdf([atomo - paso, atomo, atomo + paso])
        continua = abs(X.cdf(atomo + 1e4 * paso) - despues) + abs(antes - X.cdf(atomo - 1e4 * paso))
        iguales(despues, justo, e.tol, 30 * continua, "cdf es continua por la derecha")
        iguales(justo - antes, X.pmf(atomo), e.tol, e.tol + 30 * continua, "el salto de cdf")


def _cuantiles(e):
    X, p, x = e.X, _NIVELES, e.cuantiles
    assert (np.diff(x) >= 0).all(), "ppf decrece"
    paso = 1e-14 * np.abs(x) + e.grano
    margen = e.tol * np.minimum(p, 1 - p) + 4 * _EPS
    assert (X.cdf(x + paso) >= p - margen).all(), f"F(ppf(p)) < p en {x}"
    assert (X.cdf(x - paso) <= p + margen).all(), f"ppf(p) no es el menor en {x}"
    q = np.array([0.77, 0.3, 1e-4, 1e-14 if e.tol < 1e-7 else 1e-8])
    with _en_puntos_extremos():
        y = X.isf(q)
        paso = 1e-14 * np.abs(y) + e.grano
        assert (X.sf(y + paso) <= q * (1 + e.tol)).all(), f"S(isf(q)) > q en {y}"
        assert (X.sf(y - paso) >= q * (1 - e.tol)).all(), f"isf(q) no es el menor en {y}"
    grandes = e.valores[np.argsort(e.masas)[-6:]][np.sort(e.masas)[-6:] > 1e3 * e.tol]
    grandes = grandes[(X.sf(grandes) > 1e-12) | (grandes == e.b)]
    iguales(X.ppf(X.cdf(grandes)), grandes, e.tol, e.grano, "ppf(cdf(átomo))")
    assert X.median() == pytest.approx(e.centro, rel=e.tol, abs=e.grano)


def _momentos(e):
    X = e.X
    for k in (1, 2, 3):
        e.comparar(
            X.moment(k), e.esperar(lambda x, k=k: x**k, lambda x, k=k: k * x ** (k - 1)), f"moment({k})"
        )
    media = X.mean()
    iguales(X.moment(1), media, e.tol, e.grano, "moment(1) y mean")
    if math.isinf(media):
        assert X.var() == math.inf
        return
    with _en_puntos_extremos():  # En una ley casi simétrica, el tercer momento central es casi 0.
        terceros = [(3, X.cumulante(3)), (3, X.momento_central(3))]
    for k, valor in ((2, X.var()), *terceros):
        suma, margen = e.esperar(lambda x, k=k: (x - media) ** k, lambda x, k=k: k * (x - media) ** (k - 1))
        e.comparar(valor, (suma, margen + k * e.grano * e.escala ** (k - 1)), f"el momento central {k}")


def _expect(e):
    def h(x):
        return np.arctan((x - e.centro) / e.escala) + 2

    valor, margen = e.esperar(h, lambda x: 1 / e.escala / (1 + ((x - e.centro) / e.escala) ** 2))
    iguales(e.X.expect(h), valor, 0, margen + e.grano / e.escala, "expect")


def _limitadas(e):
    X, media = e.X, e.X.mean()
    limitadas, excesos = X.esperanza_limitada(e.puntos), X.stop_loss(e.puntos)
    if math.isfinite(media):
        iguales(limitadas + excesos, media, e.tol, e.tol * np.abs(limitadas), "limitada + stop-loss")
    else:
        assert np.isinf(excesos if media > 0 else limitadas).all()
    iguales(X.esperanza_limitada(math.inf), media, e.tol, e.grano, "la esperanza limitada sin límite")
    assert X.stop_loss(e.b) == 0
    for u, limitada, exceso, segunda in zip(
        e.puntos, limitadas, excesos, X.esperanza_limitada(e.puntos, 2), strict=True
    ):
        e.comparar(limitada, e.esperar(lambda x: x, np.ones_like, hasta=u), f"esperanza_limitada({u!r})")
        e.comparar(segunda, e.esperar(np.square, lambda x: 2 * x, hasta=u), f"esperanza_limitada({u!r}, 2)")
        suma, margen = e.esperar(lambda x, u=u: x - u, np.ones_like, desde=u)
        e.comparar(exceso, (suma, margen + (4 * _EPS * abs(u) + e.grano) * X.sf(u)), f"stop_loss({u!r})")
    with np.errstate(all="ignore"):
        capas = X._nucleo.capa(e.puntos[:-1], e.puntos[1:]) if e.puntos.size > 1 else []
    for a, b, capa in zip(e.puntos, e.puntos[1:], capas, strict=False):
        suma, margen = e.esperar(lambda x, a=a: x - a, np.ones_like, a, b)
        iguales(capa, suma, 0, margen + (4 * _EPS * abs(b) + e.grano) * X.sf(a), f"la capa de {a!r} a {b!r}")
    iguales(X.tvar(0.8), e.cuantiles[7] + X.stop_loss(e.cuantiles[7]) / 0.2, e.tol, e.tol * e.escala, "tvar")


def _mgf(e):
    X, c = e.X, e.centro
    assert (X.mgf(0), X.cgf(0)) == (1, 0)
    for t in np.array([-0.6, 0.05]) / e.escala:
        if math.isinf(K := X.cgf(t)):
            assert X.mgf(t) == math.inf and math.isinf(e.b if t > 0 else e.a)
            continue
        suma, margen = e.esperar(lambda x, t=t: np.exp(t * (x - c)), lambda x, t=t: t * np.exp(t * (x - c)))
        if margen < 1e-3 * suma:
            iguales(K, t * c + math.log(suma), e.tol, margen / suma + abs(t) * e.grano, f"cgf({t!r})")
        if abs(K) < 600:
            iguales(X.mgf(t), math.exp(K), e.tol * (1 + abs(K)), que=f"mgf({t!r})")


def _cf(e):
    X, t = e.X, 0.9 / e.escala
    desde, hasta = (-math.inf, math.inf) if e.discreta else e.centro + e.escala * np.array([-300, 298.5])
    suma, margen = e.esperar(
        lambda x: np.exp(1j * t * x), lambda x: 1j * t * np.exp(1j * t * x), desde, hasta
    )
    valores = X.cf([0, t, -t])
    margen += 2 * (X.cdf(desde) + X.sf(hasta)) + t * e.grano
    iguales(valores, [1, suma, np.conj(suma)], 0, margen, f"cf({t!r})")


def _pgf(e):
    if not e.X._nucleo.es_conteo:
        with pytest.raises(NoExiste):
            e.X.pgf(0.5)
        return
    for z in (0.0, 1.0, math.exp(-1 / (1 + e.centro)), -0.6, complex(np.exp((-0.3 + 1j) / (1 + e.centro)))):
        terminos = z ** np.round(e.valores) * e.masas
        iguales(e.X.pgf(z), terminos.sum(), 0, e.tol * np.abs(terminos).sum() + 1e-290, f"pgf({z})")


def _muestras(e):
    n = 4000
    muestra = e.X.rvs(n, random_state=7)
    assert muestra.shape == (n,) and np.array_equal(muestra, e.X.rvs(n, random_state=7))
    assert e.a - e.grano <= muestra.min() and muestra.max() <= e.b + e.grano + 16 * _EPS * abs(e.b)
    assert e.X.rvs((2, 3), random_state=1).shape == (2, 3) and type(e.X.rvs(random_state=1)) in (int, float)
    x = e.puntos + e.grano + 16 * _EPS * np.abs(e.puntos)
    # Desigualdad de Dvoretzky, Kiefer y Wolfowitz: una muestra correcta falla menos de una vez en un millón.
    cota = math.sqrt(math.log(2e6) / (2 * n))
    iguales((muestra[:, None] <= x).mean(axis=0), e.X.cdf(x), 0, cota, "la distribución de la muestra")


def _vectorizacion(e):
    x = e.puntos[[0, e.puntos.size // 2, -1, 0]]
    entradas = dict.fromkeys(("cdf", "sf", "pdf", "pmf", "esperanza_limitada", "stop_loss"), x)
    entradas |= dict.fromkeys(("ppf", "isf", "tvar"), np.array([0.9, 0.2, 0.6, 0.9]))
    for nombre, puntos in entradas.items():
        metodo, copia = getattr(e.X, nombre), puntos.copy()
        juntos, suelto = metodo(puntos.reshape(2, 2)), metodo(float(puntos[1]))
        assert type(suelto) is float and juntos.shape == (2, 2) and metodo([]).shape == (0,), nombre
        assert np.array_equal(puntos, copia), f"{nombre} modifica su argumento"
        margen = 0 if nombre in ("cdf", "sf", "pdf", "pmf") else e.grano
        iguales(juntos.ravel()[[1, 3]], [suelto, juntos[0, 0]], e.tol, margen, f"{nombre} de un arreglo")
    assert all(type(valor) is float for valor in (e.X.mean(), e.X.var(), e.X.median(), e.X.moment(2)))


def _errores(e):
    X = e.X
    for llamada, patron in (
        (lambda: X.ppf(95), "p debe estar en .* escribe 0.95"),
        (lambda: X.tvar(-0.1), "p debe estar en"),
        (lambda: X.cdf(math.nan), "x vale nan"),
        (lambda: X.stop_loss("cien"), "d debe ser un número"),
        (lambda: X.esperanza_limitada(1, orden=0), "orden debe ser mayor que 0"),
        (lambda: X.rvs(-1), "size debe ser un entero"),
        (lambda: X + X, "Suma"),
    ):
        with pytest.raises(ParametroInvalido, match=patron):
            llamada()
    with pytest.raises(AttributeError, match="inmutable"):
        X.nuevo = 1
    assert " object at " not in repr(X)


def _logaritmos(e):
    for nombre in ("pdf", "pmf", "sf"):
        with _en_puntos_extremos():
            valor, logaritmo = getattr(e.X, nombre)(e.puntos), getattr(e.X, "log" + nombre)(e.puntos)
        iguales(np.exp(logaritmo), valor, e.tol, 1e-290, f"log{nombre}")
    fuera = [e.a - e.escala, e.b + e.escala]
    assert e.X.logsf(fuera).tolist() == [0, -math.inf] and np.isneginf(e.X.logpdf(fuera)).all()


@_en_puntos_extremos()
def _moda(e):
    assert e.a <= (moda := e.X.mode()) <= e.b
    if e.valores.size:
        iguales(e.X.pmf(moda), e.masas.max(), e.tol, que="la masa de la moda")
    else:  # La densidad puede saltar justo en la moda.
        cima = e.X.pdf(moda + np.array([-1, 0, 1]) * (e.grano + 1e-11 * (abs(moda) + e.escala))).max()
        assert cima >= e.X.pdf(e.cuantiles[1:-1]).max() * (1 - 1e-6), f"la moda no es {moda}"


def por_pickle(objeto):
    """La copia que da `pickle`. Las funciones y clases de las pruebas, que no admite, pasan aparte."""
    ajenos, archivo = [], io.BytesIO()

    class Escritor(pickle.Pickler):
        def persistent_id(self, valor):
            if isinstance(valor, types.FunctionType | type):
                modulo = (valor.__module__ or "__main__").partition(".")[0]
                if modulo != "actuarial" and (modulo in ("tests", "__main__") or "<" in valor.__qualname__):
                    ajenos.append(valor)
                    return len(ajenos) - 1
            return None

    class Lector(pickle.Unpickler):
        def persistent_load(self, i):
            return ajenos[i]

    Escritor(archivo).dump(objeto)
    return Lector(io.BytesIO(archivo.getvalue())).load()


def _pickle(e):
    x = e.puntos[e.puntos.size // 2]
    for cuando, copia in (("antes", e.copia_sin_usar), ("después", por_pickle(e.X))):
        assert repr(copia) == repr(e.X)
        iguales(copia.sf(x), e.X.sf(x), e.tol, que=f"sf de la copia hecha {cuando} de usarla")
        with pytest.raises(AttributeError, match="inmutable"):
            copia.nuevo = 1


def _mpmath(e):
    if e.referencia is None:
        return
    X, t = e.X, 0.5 / e.escala
    for k in (1, 2):
        if math.isfinite(momento := X.moment(k)):
            iguales(momento, float(e.referencia(lambda x, k=k: x**k)), e.tol, que=f"moment({k}) y mpmath")
    iguales(X.mgf(-t), float(e.referencia(lambda x: mp.exp(-t * x))), e.tol, que="mgf y mpmath")
    iguales(X.cf(t), complex(e.referencia(lambda x: mp.expj(t * x))), e.tol, que="cf y mpmath")


CLAUSULAS = {
    clausula.__name__[1:]: clausula
    for clausula in (
        *(_soporte, _masa, _distribucion, _cuantiles, _momentos, _expect, _limitadas),
        *(_mgf, _cf, _pgf, _muestras, _vectorizacion, _errores, _logaritmos, _moda, _pickle, _mpmath),
    )
}


def comprobar_contrato(X, *, tolerancia=1e-9, omitir=(), referencia=None):
    """Falla si `X` incumple alguna de las `CLAUSULAS`.

    Args:
        X: La distribución.
        tolerancia: El error relativo que promete.
        omitir: Los nombres de las cláusulas que no se comprueban.
        referencia: Una función que recibe h y devuelve E[h(X)], calculada con mpmath.
    """
    assert isinstance(X, Distribucion)
    assert set(omitir) <= set(CLAUSULAS), f"las cláusulas son {list(CLAUSULAS)}"
    copia = None if "pickle" in omitir else por_pickle(X)
    examen = _Examen(X, tolerancia, referencia)
    examen.copia_sin_usar = copia
    for nombre, clausula in CLAUSULAS.items():
        if nombre not in omitir:
            try:
                clausula(examen)
            except Exception as error:
                error.add_note(f"Cláusula «{nombre}» del contrato, con {X!r}")
                raise
