"""Los mismos valores con mpmath y 30 cifras, desde sus definiciones. Deciden cuando actuar difiere."""

import mpmath

mp = mpmath.mp.clone()
mp.dps = 30


def _gamma(x, forma, tasa):
    return mp.gammainc(forma, tasa * x, regularized=True)


_SUPERVIVENCIAS = {
    "exp": lambda x, tasa: mp.exp(-tasa * x),
    "gamma": _gamma,
    "weibull": lambda x, forma, escala: mp.exp(-((x / escala) ** forma)),
    "lnorm": lambda x, mu, sigma: mp.ncdf((mu - mp.log(x)) / sigma),
    "lgamma": lambda x, forma, tasa: _gamma(mp.log(x), forma, tasa),
    "pareto": lambda x, alfa, escala: (1 + x / escala) ** -alfa,
    "pareto1": lambda x, alfa, minimo: (minimo / x) ** alfa,
    "beta": lambda x, a, b: mp.betainc(b, a, 0, 1 - x, regularized=True),
    "unif": lambda x, a, b: (b - x) / (b - a),
    "chisq": lambda x, grados: _gamma(x, grados / 2, 0.5),
}


def _inicio(caso):
    return mp.mpf({"lgamma": 1, "pareto1": caso.parametros[-1], "unif": caso.parametros[0]}.get(caso.ley, 0))


def supervivencia(caso):
    inicio, parametros = _inicio(caso), [mp.mpf(p) for p in caso.parametros]
    return lambda x: _SUPERVIVENCIAS[caso.ley](mp.mpf(x), *parametros) if x > inicio else mp.one


def limitado(caso, u):
    """E[min(X, u)^k], como la integral de k x^(k−1) S(x)."""
    S, k, inicio = supervivencia(caso), mp.mpf(caso.orden), _inicio(caso)
    if caso.ley == "lgamma" and u > 1:  # Con y = ln x, el cuerpo es una hipergeométrica confluente.
        (forma, tasa), y = map(mp.mpf, caso.parametros), mp.log(u)
        cuerpo = (tasa * y) ** forma / mp.gamma(forma + 1) * mp.hyp1f1(forma, forma + 1, (k - tasa) * y)
        return cuerpo + u**k * S(u)
    cortes = [inicio, *(x for x in caso.u if inicio < x < u), u]
    return min(inicio, u) ** k + (mp.quad(lambda x: k * x ** (k - 1) * S(x), cortes) if u > inicio else 0)


def masas_del_total(caso):
    """Los coeficientes de G_N(G_X(z)), por potencias de convolución y sin la recursión de Panjer."""
    S, h, n = supervivencia(caso), mp.mpf(caso.paso), int(max(caso.k)) + 1
    if caso.discretizacion == "unbiased":
        colas = [
            mp.quad(S, [k * h, (k + 1) * h], method="gauss-legendre" if k else "tanh-sinh") / h
            for k in range(n)
        ]
    else:
        colas = [
            S((k + {"lower": 0, "rounding": 0.5, "upper": 1}[caso.discretizacion]) * h) for k in range(n)
        ]
    f = [0, *(colas[k - 1] - colas[k] for k in range(1, n))]
    # Se cuentan solo los siniestros no nulos: de ellos, a lo sumo k suman k.
    *primero, p = (mp.mpf(parametro) for parametro in caso.conteo)
    r, cero = primero[0] if primero else 1, 1 - colas[0]

    def coeficiente(j):
        """La derivada j-ésima de G_N en la masa del cero, entre j!."""
        if caso.frecuencia == "poisson":
            return p**j * mp.exp(p * (cero - 1)) / mp.factorial(j)
        if caso.frecuencia == "binomial":
            return mp.binomial(r, j) * p**j * (1 - p + p * cero) ** (r - j)
        return mp.binomial(r + j - 1, j) * p**r * (1 - p) ** j / (1 - (1 - p) * cero) ** (r + j)

    total, potencia = [0] * n, [1] + [0] * (n - 1)
    for j in range(n):
        peso = coeficiente(j)
        total = [g + peso * masa for g, masa in zip(total, potencia, strict=True)]
        potencia = [mp.fdot(potencia[j : k + 1], f[: max(k + 1 - j, 0)][::-1]) for k in range(n)]
    return total


def _fgm(caso, t):
    partes = [(1 - t / b) ** -mp.mpf(forma) for forma, b in zip(caso.formas, caso.tasas, strict=True)]
    return mp.fdot(caso.pesos, partes) / mp.fsum(caso.pesos)


def coeficiente_de_ajuste(caso):
    """La raíz positiva de λ(M(r) − 1) = cr, por bisección."""
    a, b = mp.zero, mp.mpf(min(caso.tasas)) / caso.retencion
    for _ in range(80):
        r = (a + b) / 2
        a, b = (r, b) if caso.tasa * (_fgm(caso, caso.retencion * r) - 1) < caso.prima * r else (a, r)
    return r
