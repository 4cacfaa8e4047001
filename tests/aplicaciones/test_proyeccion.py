import numpy as np
import pytest

import actuarial as a
from actuarial import Cobertura, Constante, ModeloColectivo, ParametroInvalido, proyectar


def test_sin_efectos_coincide_con_la_ruina_discreta():
    reclamaciones, n = a.Discreta([0, 1, 4], [0.5, 0.3, 0.2]), 100_000
    proyeccion = proyectar(reclamaciones, capital=2, prima=1, anios=5, trayectorias=n, random_state=1)
    modelo = a.RuinaDiscreta(reclamaciones, prima=1)
    exactas = np.array([0] + [modelo.ruina(2, horizonte=t) for t in range(1, 6)])
    assert exactas[1:3] == pytest.approx([0.2, 0.2 + 0.3 * 0.2])
    assert (np.abs(proyeccion.insolvencia - exactas) <= 4 * np.sqrt(exactas * (1 - exactas) / n)).all()


def test_la_contabilidad_de_cada_efecto():
    dos_siniestros = ModeloColectivo(Constante(2), Constante(50))
    proyeccion = proyectar(
        dos_siniestros,
        capital=100,
        prima=200,
        anios=2,
        crecimiento=0.05,
        inflacion=0.1,
        gastos=[0.2, 0.3],
        interes=0.04,
        reaseguro=Cobertura.capa(prioridad=40, capacidad=12),
        reaseguro_agregado=Cobertura(deducible=85),
        prima_de_reaseguro=30,
        trayectorias=3,
    )
    primero = (100 + 160 - 30) * 1.04 - 2 * 40
    segundo = (primero + 210 * 0.7 - 31.5) * 1.04 - min(2 * (55 - 12), 85)
    np.testing.assert_allclose(proyeccion.excedentes, [[100, primero, segundo]] * 3, rtol=1e-14)


def test_quien_cae_no_se_recupera_y_llegar_a_cero_no_es_caer():
    proyeccion = proyectar(Constante(10), capital=0, prima=[4, 100], anios=2, trayectorias=5)
    assert (proyeccion.percentiles(0.5).tolist(), proyeccion.insolvencia.tolist()) == ([0, -6, -6], [0, 1, 1])
    assert proyectar(Constante(0.8), capital=0.7, prima=0.1, anios=1).insolvencia[1] == 0


def test_las_primas_de_un_iterador_no_crecen():
    proyeccion = proyectar(Constante(1), capital=1, prima=iter([2, 3]), anios=2, crecimiento=0.5)
    assert proyeccion.excedentes[0].tolist() == [1, 2, 4]


def test_las_bandas_son_los_cuantiles_del_total():
    S = ModeloColectivo(a.Poisson(8), a.Exponencial(media=1))  # Son varios lotes de siniestros.
    proyeccion = proyectar(S, capital=50, prima=10, anios=1, trayectorias=50_000, random_state=2)
    niveles = np.array([0.01, 0.5, 0.95])
    np.testing.assert_allclose(S.sf(60 - proyeccion.percentiles(niveles)[:, 1]), niveles, atol=0.008)


def test_cada_siniestro_va_a_su_trayectoria():
    N = a.Discreta([0, 3, 200_000], [0.4, 0.4, 0.2])
    proyeccion = proyectar(
        ModeloColectivo(N, Constante(1)), capital=0, prima=0, anios=1, trayectorias=20, random_state=0
    )
    assert set(-proyeccion.excedentes[:, 1]) == {0, 3, 200_000}


def test_dos_programas_ven_los_mismos_siniestros():
    S = ModeloColectivo(a.Poisson(3), a.Lognormal(mu=0, sigma=1))
    comunes = {"capital": 1000, "prima": 0, "anios": 3, "trayectorias": 200, "random_state": 5}
    bruto, neto = (
        proyectar(S, **comunes),
        proyectar(S, reaseguro=Cobertura(proporcion_cubierta=0.25), **comunes),
    )
    np.testing.assert_allclose(1000 - neto.excedentes, 0.75 * (1000 - bruto.excedentes), atol=1e-10)


def test_la_cola_ajustada_entra_en_los_demas_modelos():
    X = a.ajustar_cola(a.datos.incendios_daneses(), umbral=10).distribucion
    capa = Cobertura.capa(prioridad=20, capacidad=80)
    assert capa.por_perdida(X).mean() == pytest.approx(X.stop_loss(20) - X.stop_loss(100), rel=1e-9)
    assert a.CramerLundberg(X, tasa=197, carga=0.25).ruina(0) == pytest.approx(0.8)
    S = ModeloColectivo(a.Poisson(197), capa.retenido(X))
    bruto = ModeloColectivo(a.Poisson(197), X)
    simulada = proyectar(
        bruto, capital=S.ppf(0.9), prima=0, anios=1, reaseguro=capa, trayectorias=4000, random_state=1
    )
    assert simulada.insolvencia[1] == pytest.approx(0.1, abs=4 * (0.09 / 4000) ** 0.5)


@pytest.mark.parametrize(
    ("argumentos", "mensaje"),
    [
        ({"inflacion": 4}, "escribe 0.04"),
        ({"interes": 500}, r"vale 500\.$"),
        ({"gastos": 20}, "escribe 0.2"),
        ({"prima": [1, 2]}, "lista de 3"),
        ({"prima": -1}, "prima"),
        ({"anios": 0}, "anios"),
        ({"trayectorias": 1e9}, "menos trayectorias"),
        ({"reaseguro": Cobertura(deducible=1)}, "reaseguro_agregado"),
        ({"reaseguro_agregado": 5}, "Cobertura"),
        ({"reaseguro_agregado": Cobertura(inflacion=0.1)}, "sin inflación propia"),
        ({"reaseguro_agregado": [Cobertura(), Cobertura()]}, "se solapan"),
    ],
)
def test_argumentos_invalidos(argumentos, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        proyectar(Constante(1), **({"capital": 1, "prima": 1, "anios": 3} | argumentos))


@pytest.mark.parametrize(
    "N",
    [a.BinomialNegativa(r=4, p=0.25), a.PoissonMixta(a.Gamma(forma=4, escala=3))],
    ids=["negativa", "mixta"],
)
@pytest.mark.parametrize(("nivel", "varianza"), [("anual", 5 * 48), ("persistente", 5 * 12 + 25 * 36)])
def test_un_nivel_que_persiste_deja_igual_cada_anio_y_ensancha_la_suma(N, nivel, varianza):
    S = ModeloColectivo(N, Constante(1))
    futuro = proyectar(S, capital=1e4, prima=0, anios=5, nivel=nivel, trayectorias=20_000, random_state=1)
    conteos = -np.diff(futuro.excedentes)
    assert (conteos[:, 4].mean(), conteos[:, 4].var()) == pytest.approx((12, 48), rel=0.05)
    assert conteos.sum(axis=1).var() == pytest.approx(varianza, rel=0.05)


def test_una_poisson_no_tiene_un_nivel_que_persista():
    with pytest.raises(ParametroInvalido, match="BinomialNegativa"):
        proyectar(
            ModeloColectivo(a.Poisson(1), Constante(1)), capital=1, prima=1, anios=2, nivel="persistente"
        )
