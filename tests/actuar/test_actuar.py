"""La biblioteca frente a los valores registrados de actuar, con las tolerancias que promete."""

import warnings
from functools import cache

import numpy as np
import pytest

import actuarial as a
from tests.actuar import arbitro
from tests.actuar.registro import LEYES, cada_fila, cotejar, leer

FRECUENCIAS = {
    "poisson": a.Poisson,
    "binomial": lambda n, p: a.Binomial(int(n), p),
    "geometric": lambda p: a.Geometrica(p, desde=0),
    "negative binomial": lambda r, p: a.BinomialNegativa(r=r, p=p),
}
# actuar nombra cada método por el lado en que deja a F; nosotros, por el lado hacia el que redondea X.
DISCRETIZACIONES = {"upper": "inferior", "lower": "superior", "rounding": "redondeo", "unbiased": "media"}


def ley(caso):
    return LEYES[caso.ley](*caso.parametros)


def gammas(caso):
    return [
        a.Exponencial(tasa=tasa) if forma == 1 else a.Gamma(forma=forma, tasa=tasa)
        for forma, tasa in zip(caso.formas, caso.tasas, strict=True)
    ]


@cada_fila("limitados")
def test_momentos_y_momentos_limitados(caso):
    X = ley(caso)
    cotejar(X.moment(caso.orden), caso.momento, 1e-12)
    propios = X.esperanza_limitada(caso.u, caso.orden)
    cotejar(propios, caso.limitado, 1e-12, lambda i: arbitro.limitado(caso, caso.u[i]))


@cada_fila("coberturas")
def test_ley_del_pago(caso):
    poliza = a.Cobertura(
        deducible=caso.deducible,
        limite=caso.limite,
        proporcion_cubierta=caso.proporcion,
        inflacion=caso.inflacion,
        franquicia=bool(caso.franquicia),
    )
    Y = (poliza.por_perdida if caso.por_perdida else poliza.por_pago)(ley(caso))
    cotejar(Y.cdf(caso.y), caso.cdf, 1e-12)
    cotejar(Y.pdf(caso.y), caso.pdf, 1e-12)
    cotejar(Y.pmf(caso.atomos), caso.pmf, 1e-12)


@cada_fila("panjer")
def test_recursion_de_panjer(caso):
    S = a.ModeloColectivo(FRECUENCIAS[caso.frecuencia](*caso.conteo), ley(caso))
    k = np.array(caso.k, dtype=int)
    with warnings.catch_warnings():  # Solo se comparan los primeros puntos: la masa omitida no importa.
        warnings.filterwarnings("ignore", "La retícula", a.AvisoDePrecision)
        reticula = S.reticula(
            paso=caso.paso,
            puntos=k[-1] + 1,
            metodo="panjer",
            discretizacion=DISCRETIZACIONES[caso.discretizacion],
        )
    exactas = cache(lambda: arbitro.masas_del_total(caso))
    cotejar(reticula.masas[k], caso.masas, 1e-9, lambda i: exactas()[k[i]])
    cotejar(reticula.cdf(k * caso.paso), caso.cdf, 1e-9)


@cada_fila("ajuste")
def test_coeficiente_de_ajuste(caso):
    retenido = a.Cobertura(proporcion_cubierta=caso.retencion).por_perdida(a.Mezcla(gammas(caso), caso.pesos))
    R = a.CramerLundberg(retenido, tasa=caso.tasa, prima=caso.prima).coeficiente_de_ajuste()
    cotejar(R, caso.R, 1e-12, lambda _: arbitro.coeficiente_de_ajuste(caso))


@cada_fila("ruina")
def test_ruina_con_montos_de_tipo_fase(caso):
    montos = a.Suma(gammas(caso)) if caso.tipo == "serie" else a.Mezcla(gammas(caso), caso.pesos)
    psi = a.CramerLundberg(montos, tasa=caso.tasa, prima=caso.prima).ruina(caso.u)
    cotejar(psi, caso.psi, 1e-12 if caso.tipo == "exponencial" else 1e-6)


def test_el_arbitro_coincide_con_actuar_donde_nadie_difiere():
    for caso in list(leer("limitados").values())[::20]:
        cotejar(float(arbitro.limitado(caso, caso.u[1])), caso.limitado[1], 1e-10)
    for caso in list(leer("panjer").values())[:16:5]:
        caso.k = caso.k[:3]
        cotejar(float(arbitro.masas_del_total(caso)[5]), caso.masas[2], 1e-10)


def test_un_valor_que_nadie_respalda_falla():
    with pytest.raises(AssertionError):
        cotejar(1e-20, 2e-20, 1e-6)
    with pytest.raises(AssertionError):
        cotejar(1e-20, float("nan"), 1e-6, lambda _: 2e-20)
