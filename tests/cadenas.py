"""Cadenas de operaciones al azar: familia, mezcla, cobertura, total, reaseguro…

Cada eslabón sabe construir su ley en cualquier unidad de dinero, y simularse con NumPy a partir de la
definición de su operación. De la biblioteca solo se toman las muestras de las leyes iniciales.
"""

import math
import os
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import actuarial as ac


class Cadena(NamedTuple):
    #: Recibe el factor que multiplica todos los montos, y da la `Distribucion`.
    ley: Callable
    #: Recibe un tamaño y un generador, y da una muestra con factor 1.
    simular: Callable
    #: Cuántos montos cuesta, en promedio, cada valor simulado.
    costo: float = 1
    #: Si es de las que trae un actuario: sin transformaciones no lineales ni un total dentro de otro.
    realista: bool = True


def semillas(usuales):
    """Las del intervalo de `ACTUARIAL_CADENAS`, como `0:1000`, o las usuales si no está definida."""
    intervalo = os.environ.get("ACTUARIAL_CADENAS")
    return range(*map(int, intervalo.split(":"))) if intervalo else usuales


def entre(azar, menor, mayor, cifras=2):
    """Un número corto, como los que escribe una persona, de cualquier orden de magnitud."""
    return float(f"{menor * (mayor / menor) ** azar.random():.{cifras}g}")


def elegir(azar, *opciones):
    return opciones[azar.integers(len(opciones))]


def _inicial(ley):
    return Cadena(ley, lambda n, rng: np.asarray(ley(1).rvs(n, rng), dtype=float))


def _cuantil(azar, cadena, desde, hasta):
    """Un cuantil de dos cifras: si la ley tiene átomos, a menudo cae justo en uno."""
    muestra = cadena.simular(200, azar)
    return float(f"{np.quantile(muestra, azar.uniform(desde, hasta), method='lower'):.2g}")


def _escala(azar, cadena):
    return _cuantil(azar, cadena, 0.8, 0.95) or _cuantil(azar, cadena, 1, 1) or 1.0


def familia(azar, s):
    forma, alfa, sigma = entre(azar, 0.4, 20), entre(azar, 0.8, 8), entre(azar, 0.05, 2)
    xi, datos = elegir(azar, -0.6, 0, 0.3, 0.7), np.round(azar.lognormal(size=azar.integers(2, 40)), 1) + 0.1
    return _inicial(
        elegir(
            azar,
            lambda m: ac.Exponencial(media=s * m),
            lambda m: ac.Gamma(forma=forma, escala=s * m / forma),
            lambda m: ac.Weibull(forma=forma, escala=s * m),
            lambda m: ac.Lognormal(mu=math.log(s * m), sigma=sigma),
            lambda m: ac.Pareto(alfa=alfa, minimo=s * m),
            lambda m: ac.Lomax(alfa=alfa, escala=s * m),
            lambda m: ac.ParetoGeneralizada(xi=xi, escala=s * m),
            lambda m: ac.Uniforme(s * m * (xi > 0), 3 * s * m),
            lambda m: s * m * ac.Beta(forma, alfa),
            lambda m: s * m * ac.LogGamma(forma=1 + sigma, tasa=1 + alfa),
            lambda m: ac.Normal(media=s * m, desviacion=sigma * s * m).dado(mayor_que=0),
            lambda m: ac.Discreta(s * m * np.array([0.5, 1, 3.5]), [0.5, 0.3, 0.2]),
            lambda m: ac.Empirica(s * m * datos),
            lambda m: ac.Constante(s * m),
            lambda m: s * m * ac.Poisson(forma),
            lambda m: ac.Continua(lambda x: 2 * (1 - x / (s * m)) / (s * m), (0, s * m)),
            lambda m: ac.Continua(lambda x: x / (s * m) * np.exp(-x / (s * m)) / (s * m), (0, math.inf)),
        )
    )


def vida_futura(azar, s):
    edad, alfa = elegir(azar, 0, 30, 47.5, 85), elegir(azar, 0.5, 1, 2.5)
    fraccion = elegir(azar, "uniforme", "constante", "balducci")
    modelo = elegir(
        azar,
        lambda: ac.DeMoivre(omega=100, alfa=alfa),
        lambda: ac.Makeham(A=7e-4, B=5e-5, c=1.1),
        lambda: ac.LeyWeibull(k=1e-7, n=3),
        lambda: ac.LeyPareto(a=3, b=40),
        lambda: ac.TablaDeVida.desde_qx(np.minimum(5e-4 * 1.08 ** np.arange(100), 1), fraccion=fraccion),
        lambda: ac.Supervivencia.desde_funcion(lambda x: np.exp(-((x / 80) ** 4))),
    )()
    return _inicial(lambda m: s * m / 40 * modelo.vida_futura(edad))


def conteo(azar, mayor):
    media = entre(azar, 0.05, mayor)
    return elegir(
        azar,
        lambda: ac.Poisson(media),
        lambda: ac.Poisson(media),
        lambda: ac.Binomial(math.ceil(1.5 * media), elegir(azar, 0.1, 0.6, 0.95)),
        lambda: ac.BinomialNegativa(r=(r := entre(azar, 0.5, 10)), p=round(r / (r + media), 3)),
        lambda: ac.Geometrica(round(1 / (1 + media), 3), desde=elegir(azar, 0, 1)),
        lambda: ac.Discreta([0, 1, 4], [0.3, 0.5, 0.2]),
        lambda: ac.Poisson(media).dado(mayor_que=0),
        lambda: ac.Mezcla([ac.Constante(0), ac.Poisson(media)], [0.4, 0.6]),
        lambda: ac.PoissonMixta(ac.Uniforme(0, 2 * media)),
    )()


def mezcla(azar, X):
    Y, peso = familia(azar, _escala(azar, X) * entre(azar, 0.1, 30, 1)), entre(azar, 0.01, 0.7, 1)
    return Cadena(
        lambda m: ac.Mezcla([X.ley(m), Y.ley(m)], [1 - peso, peso]),
        lambda n, rng: np.where(rng.random(n) < peso, Y.simular(n, rng), X.simular(n, rng)),
        X.costo + 1,
    )


def _por_rechazo(simular, acepta):
    def condicionada(n, rng):
        muestra = np.empty(0)
        while muestra.size < n:
            nuevos = simular(n, rng)
            muestra = np.r_[muestra, nuevos[acepta(nuevos)]]
        return muestra[:n]

    return condicionada


def _pasa(x, umbral):
    return x > umbral * (1 + 1e-12)


def condicion(azar, X):
    a = elegir(azar, -math.inf, _cuantil(azar, X, 0, 0.5))
    b = elegir(azar, math.inf, _cuantil(azar, X, 0.7, 1))

    def dentro(x):
        return _pasa(x, a) & ~_pasa(x, b)

    if (fraccion := dentro(X.simular(200, azar)).mean()) < 0.2:
        return X
    return Cadena(lambda m: X.ley(m).dado(a * m, b * m), _por_rechazo(X.simular, dentro), X.costo / fraccion)


def gastos(azar, X):
    a, b = elegir(azar, 0.3, 1, 1.16), _escala(azar, X) * elegir(azar, 0, 0.1, 2)
    return Cadena(lambda m: a * X.ley(m) + b * m, lambda n, rng: a * X.simular(n, rng) + b, X.costo)


def transformacion(azar, X):
    s = _escala(azar, X)
    g = elegir(azar, np.sqrt, np.log1p, lambda x: np.minimum(x, 1), lambda x: np.exp(-x))
    return Cadena(
        lambda m: X.ley(m).transformar(lambda x: s * m * g(x / (s * m))),
        lambda n, rng: s * g(X.simular(n, rng) / s),
        X.costo,
    )


def cobertura(azar, X):
    d = elegir(azar, 0, *[_cuantil(azar, X, 0.05, 0.8)] * 3)
    u = elegir(azar, math.inf, float(f"{1.1 * d + _escala(azar, X) * entre(azar, 0.1, 5):.2g}"))
    alfa, r = elegir(azar, 1, 1, 0.8, 0.95, 0.25), elegir(azar, 0, 0, 0.1, -0.03)
    franquicia, vista = (
        azar.random() < 0.2,
        elegir(azar, "por_perdida", "por_perdida", "por_pago", "retenido"),
    )

    def pago(x):
        return np.where(_pasa((1 + r) * x, d), alfa * (np.minimum((1 + r) * x, u) - d * (not franquicia)), 0)

    def retenido(x):
        w = (1 + r) * x
        resto = (1 - alfa) * np.minimum(w, u) + alfa * d * (not franquicia) + np.maximum(w - u, 0)
        return np.where(_pasa(w, d), resto, w)

    perdidas, fraccion = X.simular, 1
    if vista == "por_pago":
        if (fraccion := (pago(X.simular(200, azar)) > 0).mean()) < 0.2:
            return X
        perdidas = _por_rechazo(X.simular, lambda x: pago(x) > 0)

    def ley(m):
        poliza = ac.Cobertura(
            deducible=d * m, limite=u * m, proporcion_cubierta=alfa, inflacion=r, franquicia=franquicia
        )
        return getattr(poliza, vista)(X.ley(m))

    g = retenido if vista == "retenido" else pago
    return Cadena(ley, lambda n, rng: g(perdidas(n, rng)), X.costo / fraccion)


def _sumar(X, cuantos, rng):
    montos = X.simular(int(cuantos.sum()) + 1, rng)[1:]
    return np.bincount(np.repeat(np.arange(cuantos.size), cuantos.astype(int)), montos, cuantos.size)


def colectivo(azar, X):
    N = conteo(azar, max(100 / X.costo, 1))
    return Cadena(
        lambda m: ac.ModeloColectivo(N, X.ley(m)),
        lambda n, rng: _sumar(X, N.rvs(n, rng), rng),
        1 + X.costo * N.mean(),
    )


def individual(azar, X):
    q, polizas, fijo = [entre(azar, 0.002, 0.3, 1), 0.05], [elegir(azar, 1, 7, 100), 20], _escala(azar, X)
    return Cadena(
        lambda m: ac.ModeloIndividual(q, [X.ley(m), fijo * m], polizas),
        lambda n, rng: _sumar(X, rng.binomial(polizas[0], q[0], n), rng) + fijo * rng.binomial(20, q[1], n),
        1 + X.costo * q[0] * polizas[0],
    )


def suma(azar, X):
    Y = familia(azar, _escala(azar, X) * entre(azar, 0.1, 10, 1))
    return Cadena(
        lambda m: ac.Suma([X.ley(m), Y.ley(m)]),
        lambda n, rng: X.simular(n, rng) + Y.simular(n, rng),
        X.costo + 1,
    )


#: En orden, la probabilidad de cada etapa y las operaciones entre las que elige.
_ETAPAS = (
    (0.3, [mezcla]),
    (0.25, [condicion, gastos, transformacion]),
    (0.6, [cobertura]),
    (0.6, [colectivo, colectivo, colectivo, individual, suma]),
    (0.4, [cobertura, cobertura, cobertura, condicion, gastos, mezcla]),
    (0.05, [colectivo, suma]),
)


def cadena(azar):
    """Un riesgo no negativo, con montos de unas décimas a unos millones."""
    X = (vida_futura if azar.random() < 0.15 else familia)(azar, entre(azar, 0.5, 1e6, 1))
    usadas = []
    for probabilidad, operaciones in _ETAPAS:
        if azar.random() < probabilidad:
            usadas.append(elegir(azar, *operaciones))
            X = usadas[-1](azar, X)
    totales = sum(operacion in (colectivo, individual, suma) for operacion in usadas)
    return X._replace(realista=totales <= 1 and transformacion not in usadas)
