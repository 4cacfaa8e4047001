"""Cada método del cálculo de un total, él solo y contra un oráculo: su valor, y que su error lo cubre."""

import io
import math
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import special, stats

import actuarial as ac
from actuarial import Discreta, Exponencial, Gamma, ModeloColectivo, Poisson, Suma, primas
from actuarial._numerico import progreso
from actuarial.seguro.agregados._motor.consulta import DERECHA, IZQUIERDA, Cantidad, Consulta
from actuarial.seguro.agregados._motor.metodos.cola_pesada import ColaPesada
from actuarial.seguro.agregados._motor.metodos.convolucion import Convolucion
from actuarial.seguro.agregados._motor.metodos.exacto import Exacto
from actuarial.seguro.agregados._motor.metodos.fourier import Fourier
from actuarial.seguro.agregados._motor.metodos.reticular import Reticular
from tests.seguro.agregados.oraculos import coinciden, colas, compuesta_entera, serie_gamma
from tests.seguro.agregados.test_carteras_reales import sortear

PREGUNTAS = {
    "pmf": (Cantidad.MASA, DERECHA),
    "pdf": (Cantidad.DENSIDAD, DERECHA),
    "sf": (Cantidad.COLA, DERECHA),
    "cdf": (Cantidad.COLA, IZQUIERDA),
    "stop_loss": (Cantidad.EXCESO, DERECHA),
}


def responde(clase, S, pregunta, x, exacto, del_oraculo=1e-12):
    """El método acierta dentro del error que declara, más el del oráculo, y cumple la tolerancia."""
    (metodo,) = (m for m in S._total.metodos if isinstance(m, clase))
    with np.errstate(all="ignore"):
        valor, error = metodo.responder(Consulta.de(np.array(x, dtype=float), *PREGUNTAS[pregunta]))
    assert (np.abs(valor - exacto) <= error + del_oraculo * exacto).all(), (valor, exacto, error)
    assert (error <= 1e-6 * exacto).all(), error / exacto


@pytest.mark.parametrize("pregunta", ["pdf", "sf", "cdf", "stop_loss"])
def test_exacto(pregunta):
    S, x = Suma([ac.Binomial(6, 0.3), Exponencial(media=2)]), np.array([0.3, 2.5, 7, 90])
    masas, y = stats.binom.pmf(np.arange(7), 6, 0.3), x[:, None] - np.arange(7)
    X = stats.expon(scale=2)
    de_uno = 2 * X.sf(y) + np.maximum(-y, 0) if pregunta == "stop_loss" else getattr(X, pregunta)(y)
    responde(Exacto, S, pregunta, x, de_uno @ masas)


@pytest.mark.parametrize("pregunta", ["pmf", "sf", "cdf", "stop_loss"])
def test_reticula_del_centro_a_las_dos_colas(pregunta):
    f = np.bincount([1, 2, 3, 7, 11], [0.3, 0.2, 0.2, 0.2, 0.1])
    S, k = (
        ModeloColectivo(Poisson(150), Discreta(np.arange(12) / 4, f)),
        np.array([90, 400, 570, 900, 1500, 2500]),
    )
    masas = compuesta_entera(stats.poisson.pmf(np.arange(900), 150), f, 3200)
    excesos = np.cumsum(colas(masas)[::-1])[::-1] / 4
    exacto = {"pmf": masas, "sf": colas(masas), "cdf": np.cumsum(masas), "stop_loss": excesos}[pregunta]
    responde(Reticular, S, pregunta, k / 4, exacto[k], 1e-11)


@pytest.mark.parametrize("pregunta", ["pdf", "sf", "cdf", "stop_loss"])
def test_fourier(pregunta):
    S, x = ModeloColectivo(Poisson(8), Gamma(forma=0.7, tasa=1)), [0.01, 2, 5.6, 30, 200]
    responde(Fourier, S, pregunta, x, serie_gamma(stats.poisson(8), 0.7, x, pregunta))


def test_cola_pesada():
    # Con α = 1, la convolución de dos Lomax se integra por fracciones simples.
    S, x = Suma([ac.Lomax(alfa=1, escala=1)] * 2), np.array([1e12, 1e20, 1e80])
    responde(ColaPesada, S, "sf", x, 2 / (2 + x) + 2 * np.log1p(x) / (2 + x) ** 2)
    # Con varianza finita, y α = 3, los primeros términos son 2 S(x) + 2 E[X] f(x), con E[X] = 1/2.
    S, x = Suma([ac.Lomax(alfa=3, escala=1)] * 2), np.array([1e5, 1e7])
    responde(ColaPesada, S, "sf", x, 2 / (1 + x) ** 3 + 3 / (1 + x) ** 4, 2e-9)


@pytest.mark.parametrize("pregunta", ["pdf", "sf", "cdf"])
def test_convolucion(pregunta):
    # Cada sumando es 0 o una gamma, así que la suma mezcla gammas.
    X, Y = (ac.Mezcla([ac.Constante(0), Gamma(forma=forma, escala=2)], [0.5, 0.5]) for forma in (1.5, 4))
    x, gammas = np.array([1e-3, 0.7, 30]), stats.gamma(np.array([[1.5], [4], [5.5]]), scale=2)
    exacto = (getattr(gammas, pregunta)(x).sum(axis=0) + (pregunta == "cdf")) / 4
    responde(Convolucion, Suma([X, Y]), pregunta, x, exacto)


@pytest.mark.parametrize(
    ("S", "x", "metodos"),
    [
        (Suma([ac.Binomial(3, 0.5), Exponencial(media=1)]), [-1, 2], ["soporte", "exacto"]),
        (ModeloColectivo(Poisson(50), Discreta([10, 25, 70], [0.5, 0.3, 0.2])), [1500], ["retícula"]),
        (ModeloColectivo(Poisson(5), ac.Lomax(alfa=2.5, escala=1)), [9, 1e7], ["Fourier", "cola pesada"]),
        (Suma([ac.desde_scipy(stats.cauchy())] * 2), [3], ["convolución"]),
    ],
    ids=lambda valor: valor[-1] if isinstance(valor, list) and isinstance(valor[-1], str) else "",
)
def test_el_diagnostico_dice_quien_responde(S, x, metodos):
    tabla = S.diagnostico(x)
    assert tabla["metodo"].tolist() == metodos and tabla["sf"].tolist() == S.sf(x).tolist()
    assert (tabla["error"] < 1e-6).all() and f"{metodos[-1]}: " in tabla.titulo
    str(tabla).encode("cp1252")


def test_el_diagnostico_da_el_error_del_aviso_sin_avisar():
    S = ModeloColectivo(Poisson(3), ac.Empirica(np.sqrt(np.arange(2, 40))))
    with pytest.warns(ac.AvisoDePrecision, match="redondeas") as avisos:
        S.sf(9.5)
    tabla = S.diagnostico(9.5)
    assert tabla["error"][0] == avisos[0].message.error and "paso común" in tabla.titulo.replace("\n", " ")
    with pytest.warns(ac.AvisoDePrecision, match="redondeas"):
        S.pmf(9.5)
    redondeado = ModeloColectivo(Poisson(3), ac.Empirica(S.severidad.valores.round(2)))
    assert redondeado.diagnostico(9.5)["metodo"][0] == "retícula"


@pytest.mark.parametrize("semilla", [2, 10, 12])
def test_la_prima_de_un_total_con_muchos_atomos(semilla):
    S, por_unidad, masas = sortear(semilla, 12_000)
    cola = np.minimum(colas(masas), 1)
    coinciden(primas.wang(S, 0.5), special.ndtr(special.ndtri(cola) + 0.5).sum() / por_unidad)
    coinciden(primas.riesgo_proporcional(S, 1.5), (cola ** (1 / 1.5)).sum() / por_unidad)


def test_una_lista_de_atomos_cortada_avisa_si_lo_que_falta_pesa():
    S = ModeloColectivo(Poisson(3), ac.Empirica([1208, 16_718, 22_993, 25_751, 50_000, 7, 3333, 41_234]))
    coinciden(S.expect(lambda x: x * x), S.moment(2), 1e-9)
    with pytest.warns(ac.AvisoDePrecision):
        S.expect(lambda x: np.exp(x / 20_000))


@pytest.mark.parametrize(
    "N",
    [
        ac.Logaritmica(0.8),
        ac.ModificadaEnCero(ac.Logaritmica(0.5), 0.3),
        ac.ModificadaEnCero(Poisson(3), 0.5),
        ac.ModificadaEnCero(ac.Binomial(8, 0.3), 0),
        ac.ModificadaEnCero(ac.Geometrica(0.4, desde=1), 0.2),
        ac.ModificadaEnCero(ac.BinomialNegativa(r=2.5, p=0.4), 0.9),
    ],
    ids=repr,
)
def test_la_clase_a_b_1(N):
    f, k = [0.1, 0.4, 0.3, 0.2], np.arange(400)
    S, masas = ModeloColectivo(N, Discreta(range(4), f)), compuesta_entera(N.pmf(k), f, 200)
    coinciden(S.reticula(paso=1, puntos=200, metodo="panjer").masas, masas, 1e-11)
    coinciden(S.pmf(range(20)), masas[:20], 1e-9)
    pagos = ac.Cobertura(deducible=30).numero_de_pagos(N, ac.Uniforme(0, 100))
    assert isinstance(pagos, ac.ModificadaEnCero)
    coinciden(pagos.pmf(range(8)), stats.binom.pmf(np.arange(8)[:, None], k, 0.7) @ N.pmf(k), 1e-12)


def test_los_valores_de_referencia_de_la_clase_a_b_1():
    N = ac.ModificadaEnCero(ac.BinomialNegativa(r=2.5, p=0.4), 0)
    S = ModeloColectivo(N, Discreta(range(4), [0.1, 0.4, 0.3, 0.2]))
    coinciden([S.pmf(5), S.reticula(paso=1, puntos=200, metodo="panjer").masas[5]], 0.0906555449966, 1e-11)
    pagos = ac.Cobertura(deducible=30).numero_de_pagos(
        ac.ModificadaEnCero(Poisson(3), 0.5), ac.Lomax(alfa=3, escala=50)
    )
    coinciden(pagos.mean(), 0.385398814633, 1e-11)


def test_una_hipergeometrica_como_frecuencia_y_al_adelgazar():
    N, k = ac.Hipergeometrica(poblacion=30, exitos=12, muestra=9), np.arange(10)
    p = stats.hypergeom.pmf(k, 30, 12, 9)
    coinciden(ModeloColectivo(N, Exponencial(media=1)).sf(6), p[1:] @ special.gammaincc(k[1:], 6))
    pagos = ac.Cobertura(deducible=30).numero_de_pagos(N, ac.Uniforme(0, 100))
    coinciden(pagos.pmf(k), stats.binom.pmf(k[:, None], k, 0.7) @ p, 1e-12)


def _consultas():
    anual = ModeloColectivo(Poisson(2), Exponencial(media=1))
    grupo = ac.ModeloIndividual(np.linspace(0.01, 0.05, 80), np.arange(80) * 7 + 3)
    modelos = ac.CramerLundberg(anual, carga=0.2), ac.RuinaDiscreta(anual, prima=2.5)
    return [anual.sf, lambda x: grupo.sf(100 * x), *(modelo.ruina for modelo in modelos)], (
        anual,
        grupo,
        *modelos,
    )


def test_varios_hilos_obtienen_lo_mismo_que_uno_y_todo_sobrevive_a_pickle():
    puntos = [0.5, 2.0, 5.0, 11.0, 17.0, 40.0]
    esperados = [[f(x) for x in puntos] for f in _consultas()[0]]
    (consultas, objetos), intervalo = _consultas(), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as hilos:
            coinciden([list(hilos.map(f, puntos)) for f in consultas], esperados, 1e-7)
    finally:
        sys.setswitchinterval(intervalo)
    anual, grupo, continuo, discreto = pickle.loads(pickle.dumps(objetos))
    coinciden(
        [anual.sf(2), grupo.sf(200), continuo.ruina(2), discreto.ruina(2)], [e[1] for e in esperados], 1e-7
    )


@pytest.mark.parametrize("terminal", [True, False])
@pytest.mark.parametrize(
    ("tarea", "texto"),
    [
        (lambda S: S.ppf(0.9), "Calculando el total"),
        (lambda S: primas.wang(S, 0.3), "Calculando la prima"),
        (
            lambda S: ac.UtilidadPotencia(0.5).prima_minima(ac.Cobertura(limite=5).por_perdida(S), 50),
            "Calculando",
        ),
        (lambda S: ac.CramerLundberg(S, carga=0.2).capital_minimo(0.01, 3), "Buscando el capital"),
    ],
)
def test_el_progreso_solo_sale_en_una_terminal(monkeypatch, terminal, tarea, texto):
    salida = io.StringIO()
    salida.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", salida)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    monkeypatch.setattr(progreso, "ESPERA", 0)
    assert math.isfinite(tarea(ModeloColectivo(Poisson(2), Exponencial(media=1))))
    assert texto in salida.getvalue() if terminal else not salida.getvalue()
