"""Lo que una ley debe pasar a la que se construye sobre ella: átomos, colas remotas y errores."""

import math
import warnings

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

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


def test_sumar_dos_indicadores_no_es_un_o():
    def acumulada(x):
        pasos = x > 0.3
        pasos += x > 0.6
        return 10 * pasos

    iguales(ac.Uniforme(0, 1).expect(lambda x: (x > 0.3) + (x > 0.6)), 0.7 + 0.4, 1e-9)
    iguales(ac.Uniforme(0, 1).expect(acumulada), 7 + 4, 1e-9)
    iguales(ac.Uniforme(0, 1).expect(lambda x: ~(x > 0.3) | (x > 0.6)), 0.3 + 0.4, 1e-9)


def test_un_conjunto_no_se_empareja_con_una_lista():
    for construir in (
        lambda: ac.Discreta([0, 1, 2], {0.2, 0.3, 0.5}),
        lambda: ac.Discreta({0, 100, 1000}, [0.2, 0.3, 0.5]),
        lambda: Mezcla({ac.Constante(0), ac.Constante(1)}, [0.2, 0.8]),
        lambda: ac.ModeloIndividual({0.1, 0.02}, [100, 200]),
        lambda: ac.ModeloIndividual([0.1, 0.02], {100, 200}),
    ):
        with pytest.raises(ac.ParametroInvalido, match="corchetes"):
            construir()
    assert ac.Discreta({0, 100}, [0.5, 0.5]).mean() == 50


@pytest.mark.parametrize(
    "calcular",
    [
        ac.Lognormal(mu=0, sigma=40).mean,
        lambda: ac.Lognormal(mu=0, sigma=40).stop_loss(1),
        lambda: ac.Lognormal(mu=0, sigma=40).tvar(0.5),
        lambda: ac.Poisson(3).cgf(800),
        lambda: ac.Poisson(3).mgf(800),
        lambda: primas.exponencial(ac.Poisson(3), 800),
        lambda: primas.esscher(ac.Poisson(3), 800),
    ],
)
def test_un_valor_finito_que_se_desborda_no_pasa_por_divergente(calcular):
    with pytest.warns(AvisoDePrecision):
        assert calcular() == math.inf


def test_un_cuantil_hereda_el_error_de_la_distribucion():
    T = ac.Supervivencia.desde_funcion(lambda x: math.exp(-((x / 80) ** 20))).vida_futura(0)
    with pytest.warns(AvisoDePrecision):  # Vale 8, pero S(8) se redondea a 1.
        T.ppf(1e-20)
    iguales(T.ppf(0.5), 80 * math.log(2) ** (1 / 20), 1e-9)


def test_un_desplazamiento_que_cancela_cifras_lo_dice():
    X, exacta = ac.Pareto(alfa=3, minimo=1e9) - 1e9, ac.Lomax(alfa=3, escala=1e9)
    for y in (1e-3, 0.3, 7.7):
        acierta_o_avisa(lambda y=y: X.cdf(y), exacta.cdf(y), 1e-9)
        acierta_o_avisa(lambda y=y: X.ppf(y / 1e9), exacta.ppf(y / 1e9), 1e-9)
    iguales([X.cdf(1e4), X.ppf(0.5)], [exacta.cdf(1e4), exacta.ppf(0.5)], 1e-9)
    estrecha = Mezcla([ac.Uniforme(1e9, 1e9 + 1), ac.Uniforme(1e9, 1e9 + 2)], [0.5, 0.5])
    with pytest.warns(AvisoDePrecision, match="Cancela"):
        estrecha - 1e9


@pytest.mark.parametrize("t", [1.3, 1.3e6, 1.3e10, 1.3e13])
def test_la_fase_de_la_funcion_caracteristica_con_un_argumento_enorme(t):
    with mp.workdps(40):
        fase = mp.expj(mp.mpf(t) * mp.mpf(0.7))
        del_total, de_la_uniforme = complex(mp.exp(2 * (fase - 1))), complex((fase - 1) / (0.7j * t))
    for X, esperado, tolerancia in (
        (ac.ModeloColectivo(ac.Poisson(2), ac.Constante(0.7)), del_total, 1e-6),
        (ac.Uniforme(0, 0.7), de_la_uniforme, 1e-9),
    ):
        acierta_o_avisa(lambda X=X, esperado=esperado: abs(X.cf(t) / esperado - 1) + 1, 1, tolerancia)
    iguales(Exponencial(tasa=1).cf(t), 1 / (1 - 1j * t), 1e-12)


def test_la_parte_entera_de_una_mezcla_es_un_conteo():
    N = Mezcla([ac.Poisson(2), ac.Uniforme(-3, -1)], [0.5, 0.5]).dado(mayor_que=-0.5)
    iguales(ac.ModeloColectivo(N, ac.Constante(10)).pmf(20), 2 * math.exp(-2), 1e-9)
    casi = Mezcla([ac.Poisson(2), Exponencial(media=1)], [1, 1e-15]).dado(mayor_que=0)
    iguales(casi.pdf(1.5), 1e-15 * math.exp(-1.5) / -math.expm1(-2), 1e-9)


def test_los_escalones_del_redondeo_de_g_no_son_atomos():
    Y = ac.Uniforme(0, 1).transformar(lambda u: 1 - u * u)
    assert not Y.atomos()[0].size
    iguales([Y.sf(0.75), Y.pdf(0.75), Y.mean()], [0.5, 1, 2 / 3], 1e-9)
    # Desde 19, más o menos, tanh ya es 1 en flotantes: ese átomo queda, pero no los escalones previos.
    Z = ac.Lomax(alfa=1, escala=1).transformar(math.tanh)
    assert Z.atomos()[0].tolist() == [1]
    iguales(Z.sf(math.tanh(3)), 1 / 4, 1e-9)
    meseta = ac.Uniforme(0, 1).transformar(lambda u: 1 - max(u - 0.5, 0) ** 2)
    iguales(meseta.pmf(1), 0.5, 1e-7)


@pytest.mark.parametrize("lejos", [1e3, 1e25, 1e300])
def test_un_punto_lejanisimo_no_borra_la_cola_que_lo_precede(lejos):
    for X in (
        Exponencial(media=1).transformar(lambda x: x),
        ac.Continua(lambda x: np.exp(-x), (0, math.inf)),
    ):
        iguales(X.stop_loss([40, lejos]), [math.exp(-40), 0], 1e-9)
        iguales(X.dado(40, lejos).mean(), 41, 1e-9)
        iguales((-X).dado(-lejos, -40).mean(), -41, 1e-9)
        iguales(Cobertura(deducible=40, limite=lejos).por_pago(X).moment(2), 2, 1e-9)
    Y = ac.Lomax(alfa=0.5, escala=1).transformar(lambda x: x)
    iguales(Y.esperanza_limitada([3, lejos]), [2, 2 * math.sqrt(1 + lejos) - 2], 1e-9)


@pytest.mark.parametrize("moneda", [1, 0.37])
def test_un_limite_que_cae_en_un_atomo_del_total_no_lo_cuenta_como_densidad(moneda):
    # Por debajo del límite, que es 4 × 28.5 + 2.375, los montos solo pueden valer 2.375, 28.5 o 109.25.
    poliza = Cobertura(deducible=25 * moneda, limite=140 * moneda, proporcion_cubierta=0.95, inflacion=0.1)
    pagos = poliza.por_perdida(ac.Discreta(moneda * np.array([25, 50, 175]), [0.5, 0.3, 0.2]))
    X = Mezcla([pagos, ac.Lognormal(mu=math.log(220 * moneda), sigma=0.05)], [0.95, 0.05])
    n = np.indices((50, 5, 2)).reshape(3, -1)
    masas = stats.poisson.pmf(n, np.array([[0.475], [0.285], [0.19]])).prod(axis=0) * math.exp(-0.05)
    faltan = np.maximum(116.375**2 - (np.array([2.375, 28.5, 109.25]) @ n) ** 2, 0)
    S = ac.ModeloColectivo(ac.Poisson(1), X)
    for limite in 116.375 * moneda * (1 - 2.0**-52 * np.arange(-8, 9)):
        iguales(S.esperanza_limitada(limite, 2) / moneda**2, 116.375**2 - masas @ faltan, 1e-9)
