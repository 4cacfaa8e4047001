import matplotlib.pyplot as plt
import numpy as np
import pytest

import actuarial as a
from actuarial import ParametroInvalido, graficas

DANESES = a.datos.incendios_daneses()


@pytest.fixture(autouse=True)
def cerrar():
    yield
    plt.close("all")


def test_qq_dibuja_pocos_puntos_sin_perder_los_extremos():
    x = np.arange(1.0, 5001)
    teoricos, observados = graficas.qq(a.ajustar(a.Exponencial, x)).lines[1].get_data()
    assert observados.size <= 200
    assert (observados[0], observados[-5:].tolist()) == (1, x[-5:].tolist())
    np.testing.assert_allclose(teoricos, -x.mean() * np.log1p(-(observados - 0.5) / 5000), rtol=1e-8)


def test_el_exceso_medio_acaba_donde_quedan_cinco_datos():
    umbrales, medias = graficas.exceso_medio(DANESES).lines[0].get_data()
    assert (umbrales[-1] < DANESES).sum() == 5
    np.testing.assert_allclose(medias, [DANESES[u < DANESES].mean() - u for u in umbrales], rtol=1e-10)


def test_hill_dibuja_xi():
    k, xi = graficas.hill(DANESES, hasta=109).lines[0].get_data()
    x = np.sort(DANESES)[::-1]
    assert (k[-1], xi[-1]) == (109, pytest.approx(np.log(x[:109] / x[109]).mean()))


@pytest.mark.parametrize("dibujar", [graficas.hill, graficas.exceso_medio])
def test_con_muy_pocos_datos(dibujar):
    assert dibujar([1, 2, 4]).lines[0].get_xdata().tolist() == [1, 2]


def test_la_banda_va_de_un_percentil_al_otro():
    resultado = a.proyectar(a.Uniforme(0, 100), capital=200, prima=0, anios=1, random_state=1)
    bandas = graficas.proyeccion(resultado, bandas=0.9).collections
    vertices = np.vstack([banda.get_paths()[0].vertices for banda in bandas])
    al_final = vertices[vertices[:, 0] == 1, 1]
    assert (al_final.min(), al_final.max()) == pytest.approx((105, 195), abs=1)


def test_argumentos_invalidos():
    with pytest.raises(ParametroInvalido, match="ajustar"):
        graficas.qq(DANESES)
    with pytest.raises(ParametroInvalido, match="logaritmica"):
        graficas.qq(a.ajustar(a.Normal, [-1, 0, 2]), logaritmica=True)
    with pytest.raises(ParametroInvalido, match="hasta"):
        graficas.exceso_medio(DANESES, hasta=0)
    with pytest.raises(ParametroInvalido, match="proyectar"):
        graficas.proyeccion(DANESES)
