"""Leyes al azar para Hypothesis, con montos de un centésimo a diez mil millones."""

import math

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

import actuarial as ac
from actuarial.probabilidad.familias import _dominios as dominios
from actuarial.probabilidad.familias._familia import dominios_de


def entre(menor, mayor):
    """Números de tres cifras, repartidos por igual entre los órdenes de magnitud."""
    return st.integers(0, 1000).map(lambda i: float(f"{menor * (mayor / menor) ** (i / 1000):.3g}"))


escalas = entre(1e-2, 1e10)
probabilidades = st.one_of(entre(1e-6, 0.5), entre(1e-6, 0.5).map(lambda q: 1 - q))


def _datos(escala, semilla, n):
    return escala * np.round(np.random.default_rng(semilla).lognormal(size=n), 1)


def _triangular(escala):
    return ac.Continua(lambda x: 2 * (1 - x / escala) / escala, (0, escala))


def _erlang(escala):
    return ac.Continua(lambda x: x / escala * np.exp(-x / escala) / escala, (0, math.inf))


CONTINUAS = {
    "Uniforme": st.builds(
        lambda s, a: ac.Uniforme(a * s, (a + 1) * s), escalas, st.sampled_from([0, 1, -0.3, -2, 40])
    ),
    "Beta": st.builds(ac.Beta, entre(0.3, 300), entre(0.3, 300)),
    "JiCuadrada": st.builds(ac.JiCuadrada, entre(0.5, 1e4)),
    "Normal": st.builds(
        lambda s, z: ac.Normal(media=z * s, desviacion=s), escalas, st.sampled_from([0, 1, -3, 50])
    ),
    "Exponencial": st.builds(ac.Exponencial, media=escalas),
    "Gamma": st.builds(ac.Gamma, forma=entre(0.2, 1e4), escala=escalas),
    "Weibull": st.builds(ac.Weibull, forma=entre(0.3, 30), escala=escalas),
    "Lognormal": st.builds(ac.Lognormal, mu=escalas.map(math.log), sigma=entre(0.02, 2.5)),
    "LogGamma": st.builds(ac.LogGamma, forma=entre(0.5, 20), tasa=entre(1.5, 30)),
    "Pareto": st.builds(ac.Pareto, alfa=entre(0.6, 30), minimo=escalas),
    "Lomax": st.builds(ac.Lomax, alfa=entre(0.6, 30), escala=escalas),
    "ParetoGeneralizada": st.builds(
        lambda xi, s, u: ac.ParetoGeneralizada(xi=xi, escala=s, umbral=u * s),
        st.sampled_from([0, 1e-9, -1e-9, 0.1, 0.5, 1, 1.4, -0.3, -1, -1.5]),
        escalas,
        st.sampled_from([0, 3, -1]),
    ),
}
CONTEOS = {
    "UniformeDiscreta": st.builds(ac.UniformeDiscreta, entre(1, 1e4).map(round)),
    "Bernoulli": st.builds(ac.Bernoulli, probabilidades),
    "Binomial": st.builds(ac.Binomial, entre(1, 1e6).map(round), probabilidades),
    "Poisson": st.builds(ac.Poisson, entre(1e-6, 1e6)),
    "Geometrica": st.builds(ac.Geometrica, entre(0.02, 1), desde=st.sampled_from([0, 1])),
    "BinomialNegativa": st.builds(ac.BinomialNegativa, r=entre(0.01, 1e3), p=entre(0.03, 1)),
    "PoissonMixta": st.builds(
        lambda media, ley: ac.PoissonMixta(media * ley),
        entre(1e-3, 20),
        st.sampled_from([ac.Gamma(forma=2, tasa=2), ac.Uniforme(0, 2), ac.Discreta([0, 2], [0.5, 0.5])]),
    ),
}
OTRAS = {
    "Empirica": st.builds(_datos, escalas, st.integers(0, 99), st.integers(1, 60)).map(ac.Empirica),
    "Constante": st.builds(ac.Constante, escalas),
    "Continua": st.one_of(escalas.map(_triangular), escalas.map(_erlang)),
}
_POR_DOMINIO = {
    dominios.REAL: st.sampled_from([-0.2, 0, 0.1, 0.2]),
    dominios.POSITIVO: entre(1.2, 8),
    dominios.NO_NEGATIVO: entre(1.2, 8),
    dominios.PROBABILIDAD: entre(0.1, 0.9),
}


def de_familia(familia):
    """Distribuciones de una familia con valores moderados, elegidos según sus dominios declarados."""

    @st.composite
    def construir(draw):
        escala = draw(escalas)
        con_unidades = {
            dominios.ESCALA: entre(0.5, 2).map(lambda x: x * escala),
            dominios.POSICION: st.sampled_from([0, 3 * escala]),
        }
        return familia(**{n: draw((_POR_DOMINIO | con_unidades)[d]) for n, d in dominios_de(familia).items()})

    return construir()


LEYES = CONTINUAS | CONTEOS | OTRAS

#: Cualquier ley, y cualquier ley de valores no negativos.
leyes = st.one_of(*LEYES.values())
severidades = leyes.filter(lambda X: X.support()[0] >= 0)


@st.composite
def _mezclas(draw):
    X, Y, peso = draw(leyes), draw(leyes), draw(entre(1e-3, 0.9))
    # A la escala de X, para que las dos componentes se solapen.
    factor = draw(entre(0.1, 10)) * (abs(X.ppf(0.9)) or 1) / (abs(Y.ppf(0.9)) or 1)
    return ac.Mezcla([X, factor * Y], [1 - peso, peso])


@st.composite
def _condicionadas(draw):
    X = draw(leyes)
    p, q = draw(st.sampled_from([(0, 0.7), (0.3, 1), (0.2, 0.9), (0.999, 1), (0, 0.01), (0.5, 0.52)]))
    a, b = X.ppf(p) if p else -math.inf, X.ppf(q) if q < 1 else math.inf
    assume(X.cdf(b) > X.cdf(a))
    # Un tramo tan estrecho, para su posición, ya no tiene nueve cifras: la biblioteca avisa, con razón.
    assume(min(b, X.support()[1]) - max(a, X.support()[0]) >= 1e-5 * abs(X.ppf((p + q) / 2)))
    return X.dado(a, b)


@st.composite
def _afines(draw):
    X, a = draw(leyes), draw(st.sampled_from([1, -1])) * draw(entre(1e-3, 1e3))
    return a * X + draw(st.sampled_from([0, 0.7, -1.3, 20])) * a * X.ppf(0.9)


@st.composite
def _transformadas(draw):
    X = draw(severidades)
    s = X.ppf(0.8) or 1.0
    funciones = [np.sqrt, lambda x: np.log1p(x / s), lambda x: np.minimum(x, s), lambda x: s / (s + x)]
    return X.transformar(draw(st.sampled_from(funciones)))


OPERACIONES = {
    "Mezcla": _mezclas(),
    "dado": _condicionadas(),
    "afin": _afines(),
    "transformar": _transformadas(),
}
