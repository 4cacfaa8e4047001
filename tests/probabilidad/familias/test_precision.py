"""Las fórmulas cerradas contra mpmath, a 1e-12, en el centro, en las colas y en las singularidades."""

import math

import mpmath as mp
import numpy as np
import pytest

import actuarial as ac
from tests.contrato import iguales

TOL = 1e-12
F = mp.mpf


@pytest.fixture(autouse=True)
def _con_cifras_de_sobra():
    with mp.workdps(85):
        yield


def gamma_superior(a, x):
    if a < 1000:
        return mp.gammainc(a, x, mp.inf, regularized=True)
    with mp.workdps(30 + int(max(x - a, 0) ** 2 / a / 4)):  # Las cifras que se lleva la resta.
        return 1 - x**a * mp.exp(-x) / mp.gamma(a + 1) * mp.hyp1f1(1, a + 1, x, maxterms=10**6)


def gamma_inferior(a, x):
    if x > a or 1000 <= x > a - mp.sqrt(a):
        return 1 - gamma_superior(a, x)
    return x**a * mp.exp(-x) / mp.gamma(a + 1) * mp.hyp1f1(1, a + 1, x, maxterms=10**6)


def beta_inferior(a, b, x):
    if x > a / (a + b):
        return 1 - beta_inferior(b, a, 1 - x)
    return x**a * (1 - x) ** b / (a * mp.beta(a, b)) * mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**6)


def oraculo(X):
    """La densidad, E[X^k; X ≤ x] y E[X^k; X > x], a partir de la definición de la familia."""
    if isinstance(X, ac.Gamma):
        a, s = F(X.forma), F(X.escala)
        return (
            lambda x: (x / s) ** (a - 1) * mp.exp(-x / s) / mp.gamma(a) / s,
            lambda x, k: s**k * mp.rf(a, k) * gamma_inferior(a + k, x / s),
            lambda x, k: s**k * mp.rf(a, k) * gamma_superior(a + k, x / s),
        )
    if isinstance(X, ac.Lognormal):
        m, s = F(X.mu), F(X.sigma)
        return (
            lambda x: mp.npdf(mp.log(x), m, s) / x,
            lambda x, k: mp.exp(k * m + (k * s) ** 2 / 2) * mp.ncdf((mp.log(x) - m) / s - k * s),
            lambda x, k: mp.exp(k * m + (k * s) ** 2 / 2) * mp.ncdf(k * s - (mp.log(x) - m) / s),
        )
    if isinstance(X, ac.Weibull):
        t, s = F(X.forma), F(X.escala)
        return (
            lambda x: t / s * (x / s) ** (t - 1) * mp.exp(-((x / s) ** t)),
            lambda x, k: s**k * mp.gamma(1 + k / t) * gamma_inferior(1 + k / t, (x / s) ** t),
            lambda x, k: s**k * mp.gammainc(1 + k / t, (x / s) ** t),
        )
    if isinstance(X, ac.LogGamma):
        a, r = F(X.forma), F(X.tasa)
        return (
            lambda x: r**a * mp.log(x) ** (a - 1) * x ** (-r - 1) / mp.gamma(a),
            lambda x, k: (r * mp.log(x)) ** a / mp.gamma(a + 1) * mp.hyp1f1(a, a + 1, (k - r) * mp.log(x)),
            lambda x, k: (r / (r - k)) ** a * gamma_superior(a, (r - k) * mp.log(x)),
        )
    if isinstance(X, ac.Beta):
        a, b = F(X.a), F(X.b)
        return (
            lambda x: x ** (a - 1) * (1 - x) ** (b - 1) / mp.beta(a, b),
            lambda x, k: mp.rf(a, k) / mp.rf(a + b, k) * beta_inferior(a + k, b, x),
            lambda x, k: mp.rf(a, k) / mp.rf(a + b, k) * beta_inferior(b, a + k, 1 - x),
        )
    if isinstance(X, ac.Pareto):
        a, m = F(X.alfa), F(X.minimo)
        return (
            lambda x: a * m**a / x ** (a + 1),
            lambda x, k: a * m**k * (mp.log(x / m) if k == a else ((x / m) ** (k - a) - 1) / (k - a)),
            lambda x, k: a * m**a * x ** (k - a) / (a - k),
        )
    if isinstance(X, ac.Lomax | ac.ParetoGeneralizada):
        a, s = (F(X.alfa), F(X.escala)) if isinstance(X, ac.Lomax) else (1 / F(X.xi), X.escala / F(X.xi))
        return (
            lambda x: a / s * (1 + x / s) ** (-a - 1),
            lambda x, k: a / s * x ** (k + 1) / (k + 1) * mp.hyp2f1(a + 1, k + 1, k + 2, -x / s),
            lambda x, k: (1 + x / s) ** -a * (x + (s + x) / (a - 1) if k else 1),  # Solo para k ≤ 1.
        )
    if isinstance(X, ac.Normal):
        m, s = F(X.media), F(X.desviacion)

        def parcial(x, k, lado):  # Con las funciones cilíndricas parabólicas, para k entero.
            z = lado * (x - m) / s
            excesos = [mp.factorial(j) * mp.exp(-z * z / 4) * mp.pcfd(-j - 1, z) for j in range(k + 1)]
            suma = sum(mp.binomial(k, j) * x ** (k - j) * (lado * s) ** j * excesos[j] for j in range(k + 1))
            return suma / mp.sqrt(2 * mp.pi)

        return lambda x: mp.npdf(x, m, s), lambda x, k: parcial(x, k, -1), lambda x, k: parcial(x, k, 1)
    a, b = F(X.a), F(X.b)
    return (
        lambda x: 1 / (b - a),
        lambda x, k: (x ** (k + 1) - a ** (k + 1)) / (k + 1) / (b - a),
        lambda x, k: (b ** (k + 1) - x ** (k + 1)) / (k + 1) / (b - a),
    )


CONTINUAS = [
    *(ac.Gamma(forma=a, escala=s) for a, s in [(0.05, 1e10), (2, 500), (60.5, 0.01), (3000, 4), (2e5, 1)]),
    ac.Exponencial(media=1e12),
    ac.JiCuadrada(3),
    *(ac.Lognormal(mu=m, sigma=s) for m, s in [(7, 1.5), (-4, 0.3), (25, 4)]),
    *(ac.Weibull(forma=t, escala=s) for t, s in [(0.1, 3), (0.7, 1e9), (1, 2), (4, 0.02)]),
    *(ac.LogGamma(forma=a, tasa=r) for a, r in [(0.5, 1), (2, 2), (2, 2 + 1e-9), (30, 4.5), (3, 60)]),
    *(ac.Beta(a, b) for a, b in [(0.3, 0.5), (2, 3), (1.5, 4000), (300, 700), (40, 1.2)]),
    *(ac.Pareto(alfa=a, minimo=m) for a, m in [(0.5, 1), (1, 1e9), (2 - 1e-10, 3), (20, 0.01)]),
    *(ac.Lomax(alfa=a, escala=1000) for a in [0.4, 1, 1 + 1e-9, 2, 2 + 1e-10, 3 - 1e-10, 4.5, 500]),
    *(ac.ParetoGeneralizada(xi=xi, escala=3) for xi in [-0.25, -2, 0.4, 1e-9]),
    *(ac.Normal(media=m, desviacion=s) for m, s in [(0, 1), (1e9, 1e8), (-3, 2)]),
    *(ac.Uniforme(a, b) for a, b in [(0, 1e12), (1e6, 1e6 + 1), (-3, 5), (-7, -2)]),
]


def puntos_de(X):
    x = np.r_[X.ppf([1e-60, 1e-9, 0.01, 0.5]), X.isf([0.1, 1e-3, 1e-5, 1e-15, 1e-60])]
    a, b = X.support()
    return x[(x > a) & (x < b) & (np.abs(x) < 1e90) & (np.abs(x) > 1e-90)]


@pytest.mark.parametrize("X", CONTINUAS, ids=repr)
def test_una_familia_continua_da_doce_cifras(X):
    f, debajo, encima = oraculo(X)
    x = puntos_de(X)
    exactos = [F(punto) for punto in x]
    S = [encima(u, 0) for u in exactos]
    iguales(X.pdf(x), [float(f(u)) for u in exactos], TOL, que="pdf")
    iguales(X.cdf(x), [float(debajo(u, 0)) for u in exactos], TOL, que="cdf")
    iguales(X.sf(x), [float(s) for s in S], TOL, que="sf")
    for k in (1, 2, 3) if X.support()[0] < 0 else (0.5, 1, 2, 2.7, 3):
        esperado = [
            float(debajo(u, k if k % 1 == 0 else F(k)) + u**k * s) for u, s in zip(exactos, S, strict=True)
        ]
        iguales(X.esperanza_limitada(x, k), esperado, TOL, que=f"limitada de orden {k}")
    if math.isfinite(X.mean()):
        esperado = [float(encima(u, 1) - u * s) for u, s in zip(exactos, S, strict=True)]
        iguales(X.stop_loss(x), esperado, TOL, que="stop_loss")


@pytest.mark.parametrize(
    ("X", "u"),
    [
        (ac.Gamma(forma=0.01, escala=1e12), 0.01),
        (ac.Exponencial(media=1e12), 2),
        (ac.Weibull(forma=2, escala=1e12), 1e11),
        (ac.Lomax(alfa=3, escala=1e12), 2),
        (ac.Lomax(alfa=50, escala=1e12), 2),
        (ac.ParetoGeneralizada(xi=-0.5, escala=1e12), 2),
        (ac.Normal(media=1e12, desviacion=1e10), 2),
    ],
    ids=repr,
)
@pytest.mark.parametrize("k", [20, 27])
def test_un_momento_limitado_cabe_aunque_el_completo_se_desborde(X, u, k):
    debajo = oraculo(X)[1]
    iguales(X.esperanza_limitada(u, k), float(debajo(F(u), k) + F(u) ** k * (1 - debajo(F(u), 0))), 1e-9)


@pytest.mark.parametrize("k", [20, 30])
def test_un_momento_limitado_de_un_conteo_enorme_no_se_desborda(k):
    iguales(ac.Poisson(1e12).esperanza_limitada(2, k), 2**k, TOL)
    q = 1 - F(1e-12)
    iguales(ac.Geometrica(1e-12, desde=0).esperanza_limitada(2, k), float(q * (1 - q) + 2**k * q**2), TOL)


@pytest.mark.parametrize("t", [-20, 3, 300])
def test_la_funcion_caracteristica_de_una_beta_con_un_polo_en_uno(t):
    iguales(ac.Beta(9.75, 0.3).cf(t), complex(mp.hyp1f1(9.75, 9.75 + F(0.3), 1j * t)), 1e-9)


@pytest.mark.parametrize("X", CONTINUAS, ids=repr)
def test_los_cuantiles_encierran_su_probabilidad(X):
    _, debajo, encima = oraculo(X)
    a, b = X.support()
    for p in (1e-200, 1e-12, 0.3):
        for x, acumulada in ((X.ppf(p), debajo), (X.isf(p), encima)):
            lados = sorted([F(x) * (1 - TOL), F(x) * (1 + TOL)])
            if a < lados[0] and lados[1] < b and 1e-290 < abs(x) < 1e290:
                assert (acumulada(lados[0], 0) - p) * (acumulada(lados[1], 0) - p) <= 0, (p, x)


@pytest.mark.parametrize(
    ("X", "x"),
    [
        (ac.Gamma(forma=2.5, escala=2), 1e5),
        (ac.Exponencial(media=1), 1e4),
        (ac.Normal(media=0, desviacion=1), 200),
        (ac.Lognormal(mu=0, sigma=0.1), 1e9),
        (ac.Weibull(forma=2, escala=1), 1e3),
        (ac.LogGamma(forma=2, tasa=90), 1e9),
        (ac.Lomax(alfa=200, escala=1), 1e9),
        (ac.Beta(2, 4000), 0.5),
    ],
    ids=repr,
)
def test_los_logaritmos_siguen_donde_la_probabilidad_se_anula(X, x):
    f, _, encima = oraculo(X)
    assert X.sf(x) == 0
    with np.errstate(all="ignore"):
        iguales(X._nucleo.logpdf(np.array([x], dtype=float)), float(mp.log(f(F(x)))), TOL)
        iguales(X._nucleo.logsf(np.array([x], dtype=float)), float(mp.log(encima(F(x), 0))), TOL)


@pytest.mark.parametrize(
    ("X", "momento"),
    [
        (ac.Lognormal(mu=20, sigma=1e-5), lambda k: mp.exp(20 * k + (k * F(1e-5)) ** 2 / 2)),
        (ac.Weibull(forma=5000, escala=7), lambda k: 7**k * mp.gamma(1 + F(k) / 5000)),
        (ac.Pareto(alfa=1e6, minimo=3), lambda k: F(10**6) * 3**k / (10**6 - k)),
        (ac.LogGamma(forma=2.5, tasa=1e5), lambda k: (1 - F(k) / 10**5) ** -2.5),
        (ac.Beta(1e8, 2e8), lambda k: mp.rf(1e8, k) / mp.rf(3e8, k)),
        (ac.Lomax(alfa=7.5, escala=2), lambda k: 2**k * mp.gamma(k + 1) * mp.gamma(7.5 - k) / mp.gamma(7.5)),
        (ac.Gamma(forma=1e9, tasa=4), lambda k: mp.rf(1e9, k) / 4**k),
        (ac.Uniforme(1e9, 1e9 + 1), lambda k: (F(1e9 + 1) ** (k + 1) - F(1e9) ** (k + 1)) / (k + 1)),
    ],
    ids=lambda valor: "" if callable(valor) else repr(valor),
)
def test_los_cumulantes_de_una_ley_estrecha_no_se_pierden_al_restar(X, momento):
    m1, m2, m3, m4 = map(momento, (1, 2, 3, 4))
    varianza, cuarto = m2 - m1**2, m4 - 4 * m3 * m1 + 6 * m2 * m1**2 - 3 * m1**4
    iguales(X.moment(2.5), float(momento(F(2.5))), TOL)
    iguales(X.var(), float(varianza), TOL)
    iguales(X.cumulante(3), float(m3 - 3 * m2 * m1 + 2 * m1**3), TOL, 1e-35)
    iguales(X.momento_central(4), float(cuarto), TOL)
    iguales(X.cumulante(4), float(cuarto - 3 * varianza**2), TOL)


def masa_y_razon(N):
    """P(N = k) por su definición, y P(N = k + 1) / P(N = k)."""
    if isinstance(N, ac.Poisson):
        m = F(N.media)
        return lambda k: mp.exp(-m) * m**k / mp.factorial(k), lambda k: m / (k + 1)
    p = F(N.p)
    if isinstance(N, ac.Binomial):
        n = N.n
        return (
            lambda k: mp.binomial(n, k) * p**k * (1 - p) ** (n - k),
            lambda k: (n - k) * p / (k + 1) / (1 - p),
        )
    if isinstance(N, ac.Geometrica):
        return lambda k: p * (1 - p) ** (k - N.desde), lambda k: 1 - p
    r = F(N.r)
    return lambda k: mp.binomial(r + k - 1, k) * p**r * (1 - p) ** k, lambda k: (r + k) * (1 - p) / (k + 1)


@pytest.mark.parametrize(
    "N",
    [
        *map(ac.Poisson, [1e-8, 2, 130.5, 1e5]),
        *(ac.Binomial(n, p) for n, p in [(7, 0.3), (200, 0.9), (10**9, 1e-8), (10**5, 0.4), (60, 1 - 1e-9)]),
        *(ac.BinomialNegativa(r=r, p=p) for r, p in [(1e-4, 0.2), (2.5, 0.05), (1e8, 1 - 1e-7), (3000, 0.6)]),
        *(ac.Geometrica(p, desde=desde) for p, desde in [(0.1, 0), (0.3, 1), (1 - 1e-9, 1)]),
    ],
    ids=repr,
)
def test_un_conteo_da_doce_cifras(N):
    masa, razon = masa_y_razon(N)
    inicio, fin = int(N.ppf(1e-80)), int(min(N.isf(1e-80) + 3, N.support()[1]))
    with mp.workdps(30):
        masas = [masa(inicio)]
        for k in range(inicio, fin):
            masas.append(masas[-1] * razon(k))
    k, masas = np.arange(inicio, fin + 1.0), np.array(masas, dtype=float)
    for x in np.unique(np.r_[N.ppf([1e-50, 1e-7, 0.02, 0.5]), N.isf([0.1, 1e-4, 1e-7, 1e-50])]):
        iguales(N.pmf(x), masas[int(x) - inicio], TOL, que=f"pmf({x})")
        iguales(N.cdf(x), math.fsum(masas[k <= x]), TOL, que=f"cdf({x})")
        iguales(N.sf(x), math.fsum(masas[k > x]), TOL, que=f"sf({x})")
        for u in (x, x + 0.25):
            iguales(N.stop_loss(u), math.fsum(np.maximum(k - u, 0) * masas), TOL, que=f"stop_loss({u})")
            for orden in (1, 1.5, 3):
                iguales(N.esperanza_limitada(u, orden), math.fsum(np.minimum(k, u) ** orden * masas), TOL)


@pytest.mark.parametrize("z", [-6, 0, 4.6, 30])
def test_una_poisson_enorme_conserva_sus_colas(z):
    media = 10**8
    k, N = media + z * 10**4, ac.Poisson(media)
    cola = gamma_inferior(F(k + 1), F(media)) if z >= 0 else gamma_superior(F(k + 1), F(media))
    iguales(N.sf(k) if z >= 0 else N.cdf(k), float(cola), TOL)
    iguales(N.pmf(k), float(masa_y_razon(N)[0](k)), TOL)
    assert (N.isf(float(cola) * (1 + 1e-9)) if z >= 0 else N.ppf(float(cola) * (1 - 1e-9))) == k


GENERADORAS = [
    (ac.Uniforme(0, 8), lambda t: mp.expm1(8 * t) / (8 * t)),
    (ac.Uniforme(-2, 2), lambda t: mp.sinh(2 * t) / (2 * t)),
    (ac.UniformeDiscreta(6), lambda t: sum(mp.exp(k * t) for k in range(1, 7)) / 6),
    (ac.Binomial(40, 1e-3), lambda t: (1 + F(1e-3) * mp.expm1(t)) ** 40),
    (ac.Poisson(3), lambda t: mp.exp(3 * mp.expm1(t))),
    (ac.Geometrica(0.75, desde=1), lambda t: 3 * mp.exp(t) / (4 - mp.exp(t))),
    (ac.BinomialNegativa(r=2.5, p=0.75), lambda t: (3 / (4 - mp.exp(t))) ** 2.5),
    (ac.PoissonMixta(ac.Uniforme(0, 2)), lambda t: mp.expm1(2 * mp.expm1(t)) / (2 * mp.expm1(t))),
    (ac.Gamma(forma=2.5, tasa=2), lambda t: (1 - t / 2) ** -2.5),
    (ac.Normal(media=3, varianza=2), lambda t: mp.exp(3 * t + t * t)),
    (ac.Weibull(forma=1, escala=0.5), lambda t: 1 / (1 - t / 2)),
    (ac.ParetoGeneralizada(xi=0, escala=0.5, umbral=3), lambda t: mp.exp(3 * t) / (1 - t / 2)),
    (ac.Beta(2, 3.5), lambda t: mp.hyp1f1(2, 5.5, t)),
]


@pytest.mark.parametrize(("X", "M"), GENERADORAS, ids=[repr(X) for X, _ in GENERADORAS])
def test_las_generadoras_no_se_cancelan_cerca_de_cero_ni_se_desbordan(X, M):
    for t in (
        -900,
        -7,
        -0.2,
        -1e-13,
        1e-13,
        1e-4,
        0.3,
        1.2,
        *([40, 800] if X.support()[1] < math.inf else []),
    ):
        iguales(X.cgf(t), float(mp.log(M(F(t)))), TOL, que=f"cgf({t})")
        if abs(t) < 100:
            with np.errstate(all="ignore"):
                derivada = X._nucleo.derivada_cgf(np.array([t], dtype=float))
            iguales(derivada, float(mp.diff(lambda s: mp.log(M(s)), t)), 1e-11, que=f"K′({t})")
    for t in (1e-9, -0.7, 2.5, 2 * math.pi):
        iguales(X.cf(t), complex(M(mp.mpc(0, t))), TOL, que=f"cf({t})")
    for k in range(1, 6):
        esperado = mp.diff(lambda s: mp.log(M(s)), F("1e-30"), k)
        iguales(X.cumulante(k), float(esperado), TOL, 1e-25, f"cumulante({k})")


@pytest.mark.parametrize(
    ("X", "a", "b", "t"),
    [
        (ac.Exponencial(tasa=1), 2, 900, 1),
        (ac.Exponencial(tasa=1), 2, 900, 3),
        (ac.Exponencial(tasa=1), 2, math.inf, 0.999),
        (ac.Gamma(forma=3, tasa=1), 2, 30, 0.9),
        (ac.Gamma(forma=3, tasa=1), 2, 30, 1.5),
        (ac.Normal(media=0, varianza=1), 1, math.inf, 60),
        (ac.Normal(media=0, varianza=1), -1, 2, -3),
        (ac.Uniforme(0, 10), 3, 50, 200),
        (ac.Poisson(2), 0, 9, 1.5),
        (ac.Binomial(20, 0.2), 2, 15, -0.5),
        (ac.BinomialNegativa(r=2, p=0.5), 1, 40, 0.6),
        (ac.Geometrica(0.5, desde=1), 1, 40, 0.6),
    ],
    ids=repr,
)
def test_la_ley_inclinada_da_la_generadora_de_un_tramo(X, a, b, t):
    def suma(k):
        if X._nucleo.es_conteo:
            return sum(masa_y_razon(X)[0](j) * j**k * mp.exp(t * j) for j in range(a + 1, b + 1))
        f, fin = oraculo(X)[0], min(b, X.support()[1])
        cortes = [a, *(c for c in (9.9, 50, 60, 70, 880, 1e4) if a < c < fin), fin]
        escala = max(mp.exp(t * x) * f(F(x)) for x in cortes if x < math.inf)
        return escala * mp.quad(lambda x: x**k * mp.exp(t * x) * f(x) / escala, cortes)

    with mp.workdps(15), np.errstate(all="ignore"):
        iguales(X._nucleo.inclinada(t, a, b), [float(mp.log(suma(0))), float(suma(1) / suma(0))], 1e-11)


@pytest.mark.parametrize(
    ("intensidad", "densidad", "cortes", "enteros"),
    [
        (
            ac.Lognormal(mu=1, sigma=1.2),
            None,
            [0, 1, 5, 30, 200, 300, 400, 2700, 3000, 3300, 5000],
            [0, 3, 300, 3000],
        ),
        (ac.Lomax(alfa=0.8, escala=2), None, [0, 1, 5, 30, 200, 300, 400, 900], [0, 7, 255, 256]),
        (ac.Weibull(forma=0.5, escala=1), None, [0, 0.1, 1, 10, 40, 100, 400], [0, 1, 50]),
        (4 * ac.Beta(0.5, 0.5), lambda x: 1 / (mp.pi * mp.sqrt(x * (4 - x))), [0, 2, 4], [0, 2, 40]),
        (ac.Uniforme(900, 1100), None, [900, 950, 1000, 1050, 1100], [500, 1000, 1600]),
    ],
    ids=lambda valor: repr(valor) if isinstance(valor, ac.Distribucion) else "",
)
def test_una_poisson_mixta_coincide_con_su_integral(intensidad, densidad, cortes, enteros):
    N, f = ac.PoissonMixta(intensidad), densidad or oraculo(intensidad)[0]
    with mp.workdps(22 if max(enteros) < 100 else 13):
        for k in enteros:
            masa, factorial = N.pmf(k), mp.factorial(k)
            cociente = mp.quad(lambda x: mp.exp(-x) * x**k / factorial * f(x) / masa, cortes)  # noqa: B023
            iguales(float(cociente), 1, 1e-9, que=f"pmf({k})")
    k = np.arange(enteros[-1] + 1)
    iguales(N.cdf(k[-1]), N.pmf(k).sum(), 1e-9)
    iguales(N.esperanza_limitada(k[-1] + 1), N.sf(k).sum(), 1e-9)


@pytest.mark.parametrize("sigma", [0.06, 0.04, 1e-3, 1e-7])
@pytest.mark.parametrize("mu", [0, 13.7])
def test_una_lognormal_muy_estrecha_conserva_sus_cifras(mu, sigma):
    X = ac.Lognormal(mu=mu, sigma=sigma)
    for d in np.exp(mu + sigma * np.array([-40, -9.5, -8, -1, 0, 2, 3.9, 4.1, 12, 30])):
        z = (mp.log(d) - mu) / sigma
        exceso = mp.exp(mu + F(sigma) ** 2 / 2) * mp.ncdf(sigma - z) - F(d) * mp.ncdf(-z)
        iguales([X.stop_loss(d), X.sf(d)], [float(exceso), float(mp.ncdf(-z))], TOL, que=f"z = {float(z)}")
    assert X.stop_loss([0, 1e300]).tolist() == [X.mean(), 0]
