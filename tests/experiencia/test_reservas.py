import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from actuarial import AvisoDePrecision, Cobertura, NoExiste, ParametroInvalido, Triangulo, datos, primas

TA, RAA = datos.triangulo("taylor-ashe"), datos.triangulo("raa")
CON_CERO = [[100, 180, 210, 220, 224], [0, 90, 130, 141], [120, 200, 245], [80, 170], [110]]
COLA_PLANA = [
    [100, 150, 170, 170, 170, 170],
    [110, 170, 185, 185, 185],
    [90, 140, 165, 165],
    [120, 175, 172],
    [105, 160],
    [130],
]
CHAINLADDER = json.loads((Path(__file__).parent / "valores/chainladder.json").read_text())


@pytest.mark.parametrize(
    ("calculo", "valor"),
    [
        (lambda: TA.chain_ladder().reserva, 18680855.6119),
        (lambda: TA.mack().error, 2447094.86083),
        (lambda: TA.mack("loglineal").error, 2441364.12805),
        (lambda: TA.bornhuetter_ferguson(1e7 + 4e5 * np.arange(10), 0.45).reserva, 19414601.939),
        (lambda: TA.bootstrap(2, 0).escala, 52601.3615115),
        (lambda: RAA.mack().error, 26909.0111556),
        (lambda: RAA.bootstrap(2, 0).escala, 983.635027031),
        (lambda: Triangulo(CON_CERO).chain_ladder().reserva, 286.939683696),
        (lambda: Triangulo(COLA_PLANA).mack().error, 25.7256493645),
    ],
)
def test_valores_de_referencia(calculo, valor):
    assert calculo() == pytest.approx(valor, rel=1e-11)


@pytest.mark.parametrize(
    "caso", CHAINLADDER["casos"], ids=lambda c: f"{len(c['filas'])}x{len(c['filas'][0])}"
)
def test_coincide_con_chainladder(caso):
    T, P = Triangulo(caso["filas"]), caso["primas"]
    assert T.chain_ladder(1.05).ultimos == pytest.approx(caso["chain_ladder"], rel=1e-11)
    assert T.bornhuetter_ferguson(P, 0.7, cola=1.05).ultimos == pytest.approx(caso["bf"], rel=1e-11)
    assert T.cape_cod(P, cola=1.05).ultimos == pytest.approx(caso["cape_cod"], rel=1e-11)
    for regla in ("mack", "loglineal"):
        assert [*T.mack(regla).errores, T.mack(regla).error] == pytest.approx(caso[regla], rel=1e-9)


def test_el_bootstrap_tiene_la_dispersion_analitica_y_la_de_chainladder():
    B = TA.bootstrap(random_state=1)
    R = B.distribucion
    assert B.error == pytest.approx(2945646.23104, rel=0.05)
    assert R.std() == pytest.approx(B.error, rel=1e-12)
    # Entre dos simulaciones, la desviación difiere con error estándar de 1 %; lo demás, de menos de 0.5 %.
    media, desviacion, *cuantiles = CHAINLADDER["bootstrap"]
    assert [R.mean(), *R.ppf([0.05, 0.95])] == pytest.approx([media, *cuantiles], rel=0.015)
    assert R.std() == pytest.approx(desviacion, rel=0.03)
    assert B.simulaciones.mean(axis=0) == pytest.approx(B.reservas, rel=0.05)


def test_la_reserva_simulada_es_una_distribucion():
    B = TA.bootstrap(500, random_state=2)
    totales = B.simulaciones.sum(axis=1)
    assert Cobertura(deducible=2e7).por_perdida(B.distribucion).mean() == pytest.approx(
        np.maximum(totales - 2e7, 0).mean()
    )
    assert primas.varianza(B.distribucion, 1e-7) == pytest.approx(totales.mean() + 1e-7 * totales.var())
    assert np.array_equal(TA.bootstrap(500, random_state=2).simulaciones, B.simulaciones)


def test_el_bootstrap_conserva_los_negativos_y_lo_dice():
    T = Triangulo([[100, 150, 140, 130], [110, 168, 155], [120, 178], [130]])
    B = T.bootstrap(4000, random_state=1)
    assert B.reservas[1] == pytest.approx(155 * (130 / 140 - 1))
    assert (abs(B.simulaciones.mean(axis=0) - B.reservas) <= 4 * B.errores / np.sqrt(4000)).all()
    assert B.con_negativos == 1 and "negativos" in str(B)


def test_las_replicas_sin_factor_se_avisan_o_se_rechazan():
    def irregular(primero):
        return Triangulo([[primero, 100, 130, 140], [60, 90, 150], [primero, 120], [20]])

    with pytest.warns(AvisoDePrecision, match="Se descartaron"):
        B = irregular(20).bootstrap(4000, random_state=1)
    assert len(B.simulaciones) == 4000 - B.descartadas < 4000
    with pytest.raises(NoExiste, match="irregular"):
        irregular(1).bootstrap(4000, random_state=1)


def test_un_triangulo_sin_azar_no_tiene_error():
    T = Triangulo([[c * 1.1**j for j in range(5 - i)] for i, c in enumerate([103, 7, 55.3, 91, 12])])
    assert T.mack().error == T.mack("loglineal").error == T.bootstrap(50, 1).escala == 0
    assert T.bootstrap(50, 1).distribucion.datos == pytest.approx(T.chain_ladder().reserva)


def test_las_columnas_y_los_origenes_sin_movimiento_no_cambian_la_escala():
    corto = Triangulo([fila[:3] for fila in COLA_PLANA]).bootstrap(50, 1)
    assert Triangulo(COLA_PLANA).bootstrap(50, 1).escala == pytest.approx(corto.escala)
    sin_ultimo = Triangulo([*COLA_PLANA[:-1], [0]])
    assert sin_ultimo.bootstrap(50, 1).escala == pytest.approx(corto.escala)
    assert sin_ultimo.mack().errores[-1] == 0
    assert sin_ultimo.mack().error == pytest.approx(Triangulo(COLA_PLANA[:-1]).mack().error)


@pytest.mark.parametrize("escala", [0.01, 1e6])
def test_la_moneda_no_importa(escala):
    T = Triangulo(RAA.incrementos * escala, acumulado=False)
    assert T.mack().error == pytest.approx(escala * RAA.mack().error, rel=1e-12)
    assert T.bootstrap(20, 1).residuos == pytest.approx(RAA.bootstrap(20, 1).residuos, nan_ok=True)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.data(), st.integers(1, 6), st.integers(1, 6), st.integers(0, 2))
@pytest.mark.filterwarnings("ignore::actuarial.AvisoDePrecision")
def test_nunca_hay_nan(data, origenes, ancho, adelanto):
    celda = st.sampled_from([0, 0, -5, 5, 0.1, 30, 100])
    filas = [[data.draw(celda) for _ in range(min(ancho, origenes - i + adelanto))] for i in range(origenes)]
    for metodo, argumentos in [
        ("chain_ladder", [1.1]),
        ("bornhuetter_ferguson", [100, 0.8]),
        ("cape_cod", [100]),
        ("mack", []),
        ("mack", ["loglineal"]),
        ("bootstrap", [40, 1]),
    ]:
        try:
            R = getattr(Triangulo(filas, acumulado=False), metodo)(*argumentos)
        except (NoExiste, ParametroInvalido):
            continue
        assert np.isfinite([*R.reservas, *R.factores, *R.proyectados.flat, getattr(R, "error", 0)]).all()
        assert "nan" not in str(R)


@pytest.mark.parametrize(
    ("calculo", "mensaje"),
    [
        (lambda: Triangulo([[1, None, 3], [1, 2], [1]]), "origen 1, desarrollo 2.*huecos"),
        (lambda: Triangulo([[1, 2, 3], [1], [1]], origenes=["a", "b", "c"]), "origen 'b', desarrollo 2"),
        (lambda: Triangulo([[1], [1, 2], [1, 2, 3]]), "más antigua"),
        (lambda: Triangulo([[1, 2, 3], [1, 2, 0], [1, 0, 0]]), "origen 2, desarrollo 3"),
        (lambda: Triangulo([[1, 2], [1, 0]]), "origen 2, desarrollo 2"),
        (lambda: Triangulo([[1, "2"], [1]]), r"filas\[0\]\[1\]"),
        (lambda: Triangulo([1, 2, 3]), "lista de filas"),
        (lambda: Triangulo([[1, 2], [1]], origenes=[2020, 2020]), "repite"),
        (lambda: Triangulo([[0, 5, 6], [0, 4], [0]]).chain_ladder(), "origen 1, desarrollo 1"),
        (lambda: Triangulo(CON_CERO).mack(), "origen 2, desarrollo 1.*bootstrap"),
        (lambda: Triangulo([[9, 9, 9], [-1, 3], [2]]).mack(), "origen 2, desarrollo 1"),
        (lambda: Triangulo([[4, 8, 9], [5, 9], [2]]).mack(), "4 por 4"),
        (lambda: Triangulo([[4, 8], [5]]).bootstrap(), "3 por 3"),
        (lambda: Triangulo([[4, 6, 9], [5, 3], [2]]).bootstrap(), "origen 1, desarrollo 2"),
        (lambda: TA.chain_ladder(0.05), "1.05"),
        (lambda: TA.bornhuetter_ferguson(1e7, 45), "0.45"),
        (lambda: TA.cape_cod([1, 2]), "lista de 10"),
        (lambda: TA.bootstrap(10**8), "a lo más"),
    ],
)
def test_lo_que_se_rechaza_dice_donde(calculo, mensaje):
    with pytest.raises((ParametroInvalido, NoExiste), match=mensaje):
        calculo()


def test_ida_y_vuelta_por_pandas():
    tabla = pd.DataFrame(RAA.tabla())
    for copia in (tabla, tabla.set_index("origen"), tabla.convert_dtypes()):
        T = Triangulo(copia)
        assert T.origenes == RAA.origenes
        assert np.array_equal(T.acumulados, RAA.acumulados, equal_nan=True)
    assert pd.DataFrame(RAA.mack().tabla())["reserva"].sum() == pytest.approx(RAA.mack().reserva)
    P = pd.Series(np.linspace(2e4, 4e4, 10), RAA.origenes)
    assert RAA.cape_cod(P.iloc[::-1]).reserva == RAA.cape_cod(P.to_numpy()).reserva


def test_se_imprime_como_tabla_y_escapa_los_rotulos():
    T = Triangulo([[100, 150], [120]], origenes=["<b>", "x"], desarrollos=["<i>", "y"], procedencia="<u>")
    assert [linea.split() for linea in str(T.chain_ladder()).splitlines()[-2:]] == [
        ["x", "120", "180", "60"],
        ["total", "270", "330", "60"],
    ]
    for pagina in (T._repr_html_(), T.chain_ladder()._repr_html_()):
        assert "&lt;b&gt;" in pagina and not any(marca in pagina for marca in ("<b>", "<i>", "<u>"))


@pytest.mark.parametrize(
    "objeto", [RAA, RAA.cape_cod(3e4), RAA.mack(), RAA.bootstrap(20, 1)], ids=lambda x: type(x).__name__
)
def test_son_inmutables_y_pasan_por_pickle(objeto):
    assert str(pickle.loads(pickle.dumps(objeto))).encode("cp1252") == str(objeto).encode("cp1252")
    assert not any(x.flags.writeable for x in vars(objeto).values() if isinstance(x, np.ndarray))
    with pytest.raises(AttributeError, match="inmutable"):
        objeto.reserva = 0
