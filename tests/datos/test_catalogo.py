import numpy as np
import pytest

from actuarial import ParametroInvalido, datos


@pytest.mark.parametrize(
    ("nombre", "edades", "e65", "error"),
    [
        ("mx-cnsf-2000-i", (12, 101), 17.6966, 5e-5),
        ("co-rv08-hombres", (15, 111), 19.0, 0.05),
        ("co-rv08-mujeres", (15, 111), 22.7, 0.05),
    ],
)
def test_las_tablas_dan_la_esperanza_publicada(nombre, edades, e65, error):
    tabla = datos.tabla(nombre)
    assert tabla.edades == edades
    assert tabla.ex(65) == pytest.approx(e65, abs=error)


def test_cifras_sueltas():
    assert datos.tabla("co-rv08-hombres").qx(105) == 0.444377
    assert datos.tabla("es-pasem2020-hombres").qx(65) == 0.007254398266
    assert datos.tabla("es-pasem2020-mujeres").qx(0) == 0.001591520911


@pytest.mark.parametrize("nombre", datos.tablas())
def test_cada_tabla_muestra_su_credito(nombre):
    assert datos.tabla(nombre).procedencia == datos.credito(nombre)
    assert "didáctica" in str(datos.tabla(nombre))


def test_incendios_daneses():
    montos, fechas = datos.incendios_daneses(), datos.fechas_de_incendios_daneses()
    assert (montos.size, montos.min(), (montos > 10).sum(), (montos > 20).sum()) == (2167, 1, 109, 36)
    assert (fechas.size, fechas[0], fechas[-1]) == (
        2167,
        np.datetime64("1980-01-03"),
        np.datetime64("1990-12-31"),
    )
    montos[0] = 0
    assert datos.incendios_daneses()[0] == 1.683748


@pytest.mark.parametrize("funcion", [datos.tabla, datos.ruta, datos.credito])
def test_un_nombre_desconocido_lista_los_que_hay(funcion):
    with pytest.raises(ParametroInvalido, match="mx-cnsf-2000-i"):
        funcion("cnsf")
