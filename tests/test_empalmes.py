"""Lo que una ley debe pasar a la que se construye sobre ella: átomos, colas remotas y errores."""

import math
import warnings

import pytest

import actuarial as ac
from actuarial import AvisoDePrecision, Cobertura, Exponencial, Gamma, Mezcla, primas
from tests.contrato import iguales


def acierta_o_avisa(calcular, esperado, tolerancia):
    with warnings.catch_warnings(record=True) as avisos:
        warnings.simplefilter("always", AvisoDePrecision)
        valor = calcular()
    assert not math.isnan(valor)
    if not avisos:
        iguales(valor, esperado, tolerancia)


@pytest.mark.parametrize("proporcion", [0.9, 0.99, 0.9999])
def test_lo_retenido_encuentra_sus_atomos_aunque_crezca_despacio(proporcion):
    X = ac.Empirica([1010.1, 1020.3, 1333.7, 1777.7, 5000])
    Y = Cobertura(deducible=1000, proporcion_cubierta=proporcion).retenido(X)
    valores = Y.atomos()[0]
    iguales(Y.pmf(valores), 0.2, 1e-12)
    iguales(Y.cdf(valores), [0.2, 0.4, 0.6, 0.8, 1], 1e-12)


def test_la_fgm_cuenta_un_limite_cuya_masa_no_cabe_en_un_flotante():
    # Con media 1, M(t) = (t·exp((t − 1)u) − 1) / (t − 1).
    X, poliza = Exponencial(media=1000), Cobertura(deducible=1000, limite=1e6)
    iguales(
        primas.exponencial(Cobertura(limite=1e6).por_perdida(X), 0.002), 500 * (1000 + math.log(2)), 1e-12
    )
    iguales(poliza.por_pago(X).cgf(0.002), 999 + math.log(2), 1e-12)
    iguales(poliza.por_pago(X).cgf(0.001), math.log(1000), 1e-12)
    mezcla = Mezcla([X, Exponencial(media=500)], [0.5, 0.5])
    iguales(Cobertura(limite=1e6).por_perdida(mezcla).cgf(0.0015), 500 + math.log(1.5), 1e-12)
    iguales(Cobertura(limite=1e6 + 7).por_perdida(X + 7).cgf(0.002), 1000.014 + math.log(2), 1e-12)


def test_la_fgm_de_un_conteo_con_limite_remoto():
    Y, razon = Cobertura(limite=1000).por_perdida(ac.Geometrica(0.9, desde=0)), 0.1 * math.exp(3)
    acierta_o_avisa(lambda: Y.cgf(3), 1000 * math.log(razon) + math.log1p(0.9 / (razon - 1)), 1e-9)
    iguales(Y.mgf(1), 0.9 / (1 - 0.1 * math.e), 1e-9)


def test_la_tasa_de_riesgo_sobrevive_a_una_densidad_que_se_anula():
    iguales((2 * ac.Lomax(alfa=3, escala=1) + 1).tasa_de_riesgo(1e90), 3e-90, 1e-9)
    iguales(Mezcla([Exponencial(media=2), ac.Constante(1)], [0.5, 0.5]).tasa_de_riesgo(1800), 0.5, 1e-9)
    iguales(Gamma(forma=2, escala=1).dado(mayor_que=3).tasa_de_riesgo(999), 0.999, 1e-9)


def test_una_media_imprecisa_avisa_cada_vez():
    # La resta deja a S sin cifras en una cola que todavía pesa.
    X = ac.Supervivencia.desde_funcion(lambda x: 1 - (1 - (1 + x) ** -1.5)).vida_futura(0)
    for _ in range(2):
        with pytest.warns(AvisoDePrecision):
            X.mean()


@pytest.mark.parametrize("x", [1, 1e-5, 1e-7, 1e-20])
def test_una_suma_junto_al_inicio_de_su_soporte(x):
    for formas in ([0.2, 0.3], [1, 1, 0.5]):
        S = ac.Suma([Gamma(forma=forma, escala=1e5) for forma in formas])
        acierta_o_avisa(lambda S=S: S.cdf(x), Gamma(forma=sum(formas), escala=1e5).cdf(x), 1e-6)


def test_los_cuantiles_de_una_mezcla_con_un_total():
    S = ac.Suma([Gamma(forma=forma, escala=1e5) for forma in (1, 2, 0.5)])
    exacta, p = Gamma(forma=3.5, escala=1e5), [1e-6, 0.3, 0.9, 1 - 1e-6]
    for signo in (1, -1):
        X, Y = (Mezcla([signo * ley, ac.Constante(15e4)], [0.99, 0.01]) for ley in (S, exacta))
        iguales(X.ppf(p), Y.ppf(p), 1e-6)


def test_la_ruina_de_un_monto_condicionado_no_avisa():
    X = Mezcla([ac.Uniforme(0, 2), ac.Uniforme(3, 4)], [0.9, 0.1]).dado(hasta=1)
    modelo, directo = (ac.CramerLundberg(montos, carga=0.4) for montos in (X, ac.Uniforme(0, 1)))
    iguales(modelo.perdida_maxima().sf([0.6, 3]), directo.ruina([0.6, 3]), 1e-6)


def test_un_total_dado_que_es_positivo_junto_al_cero():
    S = ac.ModeloColectivo(ac.Poisson(2), Exponencial(media=1)).dado(mayor_que=0)
    iguales(S.cdf(1e-13), 2e-13 / math.expm1(2), 1e-6)


@pytest.mark.parametrize(
    "restar",
    [
        lambda X: X - 40_000,
        Cobertura(deducible=40_000).por_perdida,
        lambda X: Mezcla([Cobertura(deducible=40_000).por_perdida(X)] * 2, [0.5, 0.5]),
        lambda X: Cobertura(deducible=1000).por_perdida(X - 39_000).dado(hasta=4000),
    ],
)
def test_un_atomo_que_sale_de_una_resta_se_cuenta_una_sola_vez(restar):
    def monto(origen):
        return Mezcla([ac.Constante(origen + 1000), ac.Uniforme(origen, origen + 3000)], [0.9, 0.1])

    X, Y, x = restar(monto(40_000)), monto(0), [500.5, 1000, 2000, 4500.5]
    iguales((-X).cdf(-1000), 0.9 + 0.2 / 3, 1e-12)
    iguales(ac.ModeloColectivo(ac.Poisson(2), X).cdf(x), ac.ModeloColectivo(ac.Poisson(2), Y).cdf(x), 1e-6)


def test_un_pago_diminuto_tras_un_deducible_con_inflacion():
    X = Mezcla([Exponencial(media=90)] * 2, [0.5, 0.5])
    Y, y = Cobertura(deducible=82, inflacion=0.1).por_pago(X), [1e-15, 4e-9, 1e-4, 0.08]
    iguales(Y.cdf(y), Exponencial(media=99).cdf(y), 1e-11)


def test_el_pago_maximo_de_una_capa_estrecha_es_su_capacidad():
    Y = Cobertura.capa(prioridad=100.1, capacidad=0.2).por_perdida(Exponencial(media=100))
    assert Y.support() == (0, 0.2)
    iguales([Y.pmf(0.2), Y.cdf(0.2)], [math.exp(-1.003), 1], 1e-12)


def test_buscar_el_limite_de_la_fgm_no_ensucia_el_tvar():
    X = ac.Continua(lambda x: x * math.exp(-x), (0, math.inf))
    S, exacta = (ac.ModeloColectivo(ac.Geometrica(0.929, desde=0), Y) for Y in (X, Gamma(forma=2, escala=1)))
    iguales(S.tvar(0.99), exacta.tvar(0.99), 1e-6)
