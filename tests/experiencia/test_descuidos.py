"""Los descuidos corrientes al pasar datos no dan, en silencio, otro número."""

import io

import pandas as pd
import pytest

from actuarial import AvisoDePrecision, ParametroInvalido, Triangulo, buhlmann_straub, datos, leer_triangulo

T = Triangulo({2021: [100, 150, 165], 2022: [120, 180], 2023: [130]})
RESERVA = 180 * 0.1 + 130 * 0.65
RAZONES = pd.DataFrame([[3, 5, 7], [6, 12, 9]], index=[101, 102], columns=[2021, 2022, 2023])


@pytest.mark.parametrize("nombre", ["taylor-ashe", "raa"])
def test_incrementos_dados_por_acumulados(nombre):
    with pytest.warns(AvisoDePrecision, match="acumulado=False"):
        Triangulo(datos.triangulo(nombre).incrementos)


def test_unos_incurridos_que_bajan_no_son_incrementos():
    assert Triangulo([[100, 90, 81], [200, 180], [100]]).chain_ladder().reserva == pytest.approx(-18 - 19)


def test_el_formato_largo_remite_al_lector():
    largo = pd.DataFrame(
        {
            "origen": [2021, 2021, 2021, 2022, 2022, 2023],
            "desarrollo": [1, 2, 3, 1, 2, 1],
            "acumulado": [100, 150, 165, 120, 180, 130],
        }
    )
    with pytest.raises(ParametroInvalido, match="leer_triangulo"):
        Triangulo(largo)
    assert leer_triangulo(largo).chain_ladder().reserva == pytest.approx(RESERVA)


def test_una_tabla_por_columnas_no_se_lee_traspuesta():
    with pytest.raises(ParametroInvalido, match="DataFrame"):
        Triangulo(T.tabla())
    assert Triangulo(pd.DataFrame(T.tabla())).chain_ladder().reserva == pytest.approx(RESERVA)


def test_las_primas_se_casan_por_su_rotulo():
    primas = pd.Series({"2023": 400, "2022": 300, "2021": 200})
    esperada = 0.8 * (300 * (1 - 1 / 1.1) + 400 * (1 - 1 / 1.65))
    assert T.bornhuetter_ferguson(primas, 0.8).reserva == pytest.approx(esperada)
    assert T.bornhuetter_ferguson(pd.Series([200, 300, 400]), 0.8).reserva == pytest.approx(esperada)
    with pytest.raises(ParametroInvalido, match="una clave por origen"):
        T.bornhuetter_ferguson(pd.Series({2022: 200, 2023: 300, 2024: 400}), 0.8)


def test_la_cola():
    with pytest.raises(ParametroInvalido, match=r"escribe 1\.05"):
        T.chain_ladder(105)
    for metodo in (T.mack, T.bootstrap):
        with pytest.raises(ParametroInvalido, match=r"no admite cola.*chain_ladder\(cola=1\.05\)"):
            metodo(cola=1.05)


def test_el_indice_que_vuelve_de_un_csv_no_es_un_periodo():
    ajuste = buhlmann_straub(pd.read_csv(io.StringIO(RAZONES.to_csv())))
    assert (ajuste.riesgos, ajuste.medias.tolist()) == ((101, 102), [5, 9])


def test_pesos_con_las_columnas_en_otro_orden():
    with pytest.raises(ParametroInvalido, match="orden de las columnas"):
        buhlmann_straub(RAZONES, RAZONES[[2023, 2022, 2021]])


def test_el_redondeo_no_da_credibilidad():
    assert buhlmann_straub([[0.1] * 3, [0.1] * 3, [0.1] * 2]).z.tolist() == [0, 0, 0]
