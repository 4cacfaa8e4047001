"""Cadenas al azar: cada número es correcto o llega con un aviso, y las realistas dan números.

Se comprueban identidades entre métodos, el cambio de unidad de dinero y el acuerdo con una simulación.
Para buscar a fondo, da un intervalo de semillas:

    ACTUARIAL_CADENAS=0:1000 pytest tests/test_composiciones.py
"""

import math
import os
import signal
import warnings
from contextlib import contextmanager

import numpy as np
import pytest
from scipy import special

import actuarial as ac
from actuarial import primas
from tests.cadenas import cadena, elegir, semillas
from tests.contrato import iguales

#: Cadenas variadas que tardan poco. No pueden avisar en nada.
_USUALES = [0, 1, 2, 3, 4, 5, 8, 12, 13, 17, 18, 33]
_SEMILLAS = semillas(_USUALES)
#: Segundos de procesador tras los cuales una cadena se da por colgada.
_PACIENCIA = float(os.environ.get("ACTUARIAL_PACIENCIA", 120))
#: Una comparación con la simulación falla por azar con una probabilidad del orden de exp(−_RIGOR).
_RIGOR = 18


class Caso:
    """Una cadena en dos monedas, su muestra y los puntos en que se la interroga."""

    def __init__(self, semilla):
        self.azar = np.random.default_rng(semilla)
        self.cadena = cadena(self.azar)
        self.m = elegir(self.azar, 0.01, 0.37, 17.3, 1000, 1e6)
        self.X, self.otra = self.cadena.ley(1), self.cadena.ley(self.m)
        self.tol = 2 * self.X._nucleo.tolerancia
        self.muestra = np.sort(self.cadena.simular(int(min(20_000, 3e5 / self.cadena.costo)), self.azar))
        cuantiles = np.quantile(self.muestra, [0.02, 0.3, 0.6, 0.9, 0.995], method="lower")
        self.escala = cuantiles[3] or self.muestra[-1] or 1.0
        # Apartados de los átomos, que la simulación solo acierta salvo por el redondeo.
        self.x = np.unique(np.r_[cuantiles * 1.00037, 0.43 * self.escala, 3.1416 * cuantiles[-1]])

    def en_ambas(self, cantidad, dimension, que, tol=None):
        """`cantidad(X, m)`, tras comprobar que al cambiar de moneda se multiplica por m^dimension."""
        valor = cantidad(self.X, 1)
        # Un monto que resulta de una resta hereda el redondeo de lo que se restó.
        grano = 1e-13 * self.escala**dimension if dimension else 1e-280
        iguales(
            cantidad(self.otra, self.m) / self.m**dimension, valor, tol or self.tol, grano, f"{que}, moneda"
        )
        return valor


def como_la_muestra(valor, muestra, cota, que):
    """La desigualdad de Bernstein empírica, para una muestra con valores entre 0 y `cota`."""
    n = muestra.size
    iguales(valor, muestra.mean(), 0, math.sqrt(2 * _RIGOR * muestra.var() / n) + _RIGOR * cota / n, que)


def en_orden(*valores, tol, que):
    for menor, mayor in zip(valores, valores[1:], strict=False):
        assert np.all(menor <= mayor * (1 + tol)), f"{que}: {valores}"


def _probabilidades(c):
    F = c.en_ambas(lambda X, m: X.cdf(c.x * m), 0, "cdf")
    S = c.en_ambas(lambda X, m: X.sf(c.x * m), 0, "sf")
    iguales(F + S, 1, c.tol, que="cdf + sf")
    en_orden(0, *F, 1, tol=c.tol, que="cdf")
    for x, valor in zip(c.x, F, strict=True):
        como_la_muestra(valor, c.muestra <= x * (1 + 1e-12), 1, f"cdf({x}), simulada")
    a, b = c.en_ambas(lambda X, m: np.array(X.support()), 1, "el soporte")
    en_orden(a - 1e-12 * c.escala, c.muestra[0], c.muestra[-1], b, tol=1e-12, que="el soporte")


def _densidad(c):
    x = c.x[c.x > 0]
    f = c.X.pdf(x)
    assert (f >= 0).all(), f"pdf: {f}"
    iguales(c.otra.pdf(x * c.m) * c.m, f, c.tol, c.tol * np.minimum(c.X.sf(x), c.X.cdf(x)) / x, "pdf, moneda")


def _atomos(c):
    for X, m in ((c.X, 1), (c.otra, c.m)):
        valores, masas = X.atomos()
        mayores = [i for i in np.argsort(masas)[-4:] if masas[i] > 1e-3]
        for x, masa in zip(valores[mayores], masas[mayores], strict=True):
            paso = 1e-11 * (x or 1e-200)
            iguales(X.pmf(x), masa, c.tol, que=f"pmf({x!r})")
            iguales(X.cdf(x) - X.cdf(x - paso), masa, 1e-4, 1e-4, f"el salto en {x!r}")
            iguales(X.ppf(X.cdf(x) - masa / 2), x, 1e-12, que="el cuantil de un átomo")
            como_la_muestra(masa, np.abs(c.muestra * m - x) <= paso, 1, f"pmf({x!r}), simulada")


def _cuantiles(c):
    p = np.array([0.0137, 0.4871, 0.9513, 0.99951])
    x = c.en_ambas(lambda X, m: X.ppf(p), 1, "ppf")
    paso = c.tol * x + 1e-13 * c.escala
    en_orden(c.X.sf(x + paso), 1 - p, c.X.sf(x - paso), tol=c.tol, que="ppf no invierte a sf")
    tvar = c.en_ambas(lambda X, m: X.tvar(p), 1, "tvar")
    en_orden(x, tvar, c.X.support()[1], tol=c.tol, que="VaR ≤ TVaR ≤ máximo")
    en_orden(c.X.mean(), *tvar, tol=c.tol, que="el TVaR crece")


def _areas(c):
    limitadas = c.en_ambas(lambda X, m: X.esperanza_limitada(c.x * m), 1, "la esperanza limitada")
    for u, valor in zip(c.x, limitadas, strict=True):
        como_la_muestra(valor, np.minimum(c.muestra, u), u, f"esperanza_limitada({u}), simulada")
    excesos = c.en_ambas(lambda X, m: X.stop_loss(c.x * m), 1, "stop_loss")
    iguales(limitadas + excesos, c.en_ambas(lambda X, m: X.mean(), 1, "mean"), c.tol, que="limitada + exceso")


def _momentos(c):
    media, varianza = c.X.mean(), c.en_ambas(lambda X, m: X.var(), 2, "var")
    iguales(c.X.moment(2), varianza + media**2, c.tol, que="el segundo momento")
    u = c.escala
    segunda = c.en_ambas(lambda X, m: X.esperanza_limitada(u * m, 2), 2, "la limitada de orden 2")
    como_la_muestra(segunda, np.minimum(c.muestra, u) ** 2, u * u, "la limitada de orden 2, simulada")


def _laplace(c):
    """En un total, la FGM es exacta y `expect` usa la ley calculada: son dos caminos independientes."""
    t = -1.3 / c.escala
    valor = c.en_ambas(lambda X, m: X.mgf(t / m), 0, "mgf")
    como_la_muestra(valor, np.exp(t * c.muestra), 1, "mgf, simulada")
    iguales(c.X.expect(lambda x: np.exp(t * x)), valor, c.tol, que="expect y mgf")


def _reaseguro(c):
    capa = ac.Cobertura.capa(prioridad=0.61 * c.escala, capacidad=c.escala, proporcion_cubierta=0.7)
    cedido, retenido = capa.por_perdida(c.X), capa.retenido(c.X)
    iguales(cedido.mean() + retenido.mean(), c.X.mean(), c.tol, que="cedido + retenido")
    iguales(cedido.expect(lambda y: y), cedido.mean(), c.tol, que="lo cedido, por expect")
    pagos = 0.7 * np.clip(c.muestra - 0.61 * c.escala, 0, c.escala)
    como_la_muestra(cedido.moment(2), pagos**2, c.escala**2, "lo cedido, simulado")


def _primas_exponenciales(c):
    a = 0.2 / (c.muestra[-1] or 1)
    exponencial = c.en_ambas(lambda X, m: primas.exponencial(X, a / m), 1, "la prima exponencial")
    esscher = c.en_ambas(lambda X, m: primas.esscher(X, a / m), 1, "la prima de Esscher")
    en_orden(c.X.mean(), exponencial, esscher, c.X.support()[1], tol=c.tol, que="las primas")


def _primas_de_distorsion(c):
    principio, parametro, neutro, g = elegir(
        c.azar,
        (primas.riesgo_proporcional, 1.3, 1 + 1e-12, lambda s: s ** (1 / 1.3)),
        (primas.wang, 0.4, 1e-12, lambda s: special.ndtr(special.ndtri(s) + 0.4)),
    )
    prima = c.en_ambas(lambda X, m: principio(X, parametro), 1, principio.__name__)
    iguales(principio(c.X, neutro), c.X.mean(), c.tol, que=f"{principio.__name__} sin recargo")
    # La banda de Dvoretzky, Kiefer y Wolfowitz acota S, y con ella la prima.
    n, anchos = c.muestra.size, np.diff(c.muestra, prepend=0)
    S, banda = np.arange(n, 0, -1) / n, math.sqrt(_RIGOR / (2 * n))
    resto = g(banda) * (c.X.support()[1] - c.muestra[-1])
    baja, alta = (g(np.clip(S + signo * banda, 0, 1)) @ anchos for signo in (-1, 1))
    en_orden(max(baja, c.X.mean()), prima, alta + resto, tol=c.tol, que=f"{principio.__name__}, simulada")


def _ruina_final(c):
    if not 0 < c.X.mean() < math.inf:
        return
    carga, u = elegir(c.azar, 0.05, 0.3, 2), c.escala * np.array([0, 0.73, 6.1])
    psi = c.en_ambas(lambda X, m: ac.CramerLundberg(X, carga=carga).ruina(u * m), 0, "la ruina", 2e-6)
    iguales(psi[0], 1 / (1 + carga), 1e-12, que="ψ(0)")
    en_orden(0, *psi[::-1], tol=2e-6, que="la ruina decrece")
    modelo = ac.CramerLundberg(c.X, carga=carga)
    if psi[1]:
        iguales(modelo.ruina(modelo.capital_minimo(psi[1])), psi[1], 1e-5, que="el capital mínimo")
    try:
        R = modelo.coeficiente_de_ajuste()
    except ac.NoExiste:
        assert c.X.support()[1] == math.inf
        return
    iguales(math.expm1(c.X.cgf(R)), (1 + carga) * c.X.mean() * R, 1e-6, que="la ecuación de Lundberg")
    en_orden(psi, np.exp(-R * u), tol=2e-6, que="la cota de Lundberg")


def _ruina_con_horizonte(c):
    u, prima, n = 0.83 * c.escala, 0.771 * c.escala, c.muestra.size // 16
    montos = c.azar.permutation(c.muestra)[: 16 * n].reshape(n, 16)
    if c.azar.random() < 0.5:
        modelo, tiempos = ac.RuinaDiscreta, np.arange(1, 17)
    else:
        modelo, tiempos = ac.CramerLundberg, c.azar.exponential(size=(n, 16)).cumsum(axis=1)
    if c.X.support()[1]:
        psi = c.en_ambas(lambda X, m: modelo(X, prima=prima * m).ruina(u * m, 3), 0, modelo.__name__, 2e-3)
        arruinada = ((u + prima * tiempos < montos.cumsum(axis=1)) & (tiempos <= 3)).any(axis=1)
        como_la_muestra(psi, arruinada, 1, f"{modelo.__name__}, simulada")


PROPIEDADES = (
    *(_probabilidades, _densidad, _atomos, _cuantiles, _areas, _momentos, _laplace, _reaseguro),
    *(_primas_exponenciales, _primas_de_distorsion, _ruina_final, _ruina_con_horizonte),
)

#: Lo único en que una cadena realista puede avisar, porque pide cifras de algo casi nulo: una densidad
#: junto a una esquina o en un hueco, la lista de millones de átomos, o una ruina casi imposible.
_PUEDEN_AVISAR = {_densidad, _atomos, _ruina_con_horizonte}


def cumple(propiedad, caso):
    """Si se comprobó entera; no, si la biblioteca avisó de que no alcanza su tolerancia."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            propiedad(caso)
        except ac.AvisoDePrecision:
            return False
        except Exception as error:
            error.add_note(f"Propiedad «{propiedad.__name__[1:]}», con m={caso.m} y {caso.X!r}")
            raise
    return True


@contextmanager
def con_paciencia(segundos):
    """Interrumpe un cálculo colgado, en los sistemas que lo permiten."""
    if not hasattr(signal, "setitimer"):
        yield
        return
    previa = signal.signal(signal.SIGPROF, lambda *_: pytest.fail(f"Sin terminar tras {segundos:g} s."))
    signal.setitimer(signal.ITIMER_PROF, segundos)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previa)


@pytest.mark.parametrize("semilla", _SEMILLAS)
def test_una_cadena_acierta(semilla, record_property):
    with con_paciencia(_PACIENCIA):
        caso = Caso(semilla)
        comprobadas = [propiedad for propiedad in PROPIEDADES if cumple(propiedad, caso)]
    record_property("propiedades", (len(comprobadas), len(PROPIEDADES)))
    avisaron = set(PROPIEDADES) - set(comprobadas)
    if semilla not in _USUALES and caso.cadena.realista:
        avisaron -= _PUEDEN_AVISAR
    elif semilla not in _USUALES and len(avisaron) <= len(PROPIEDADES) / 2:
        avisaron.clear()
    assert not avisaron, f"{caso.X!r} avisó en {sorted(p.__name__[1:] for p in avisaron)}."
