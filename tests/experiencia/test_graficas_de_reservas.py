import matplotlib.pyplot as plt
import numpy as np
import pytest

from actuarial import ParametroInvalido, Triangulo, datos, graficas

T = Triangulo([[100, 150, 165], [120, 180], [130]], origenes=["$x^$", "b", "c"])
RAA = datos.triangulo("raa")


@pytest.fixture
def ax():
    yield plt.subplots()[1]
    plt.close("all")


def test_el_desarrollo_sigue_a_trazos_y_un_rotulo_no_es_una_formula(ax):
    graficas.desarrollo(T.chain_ladder(), ax=ax).figure.canvas.draw()
    trazos = [linea.get_ydata().round(6).tolist() for linea in ax.lines if linea.get_linestyle() == "--"]
    assert trazos == [[180, 198], [130, 195, 214.5]]


def test_los_residuos_por_calendario_agrupan_las_diagonales(ax):
    R = RAA.mack()
    graficas.residuos(R, contra="calendario", ax=ax)
    puntos, medias = (next(x for x in ax.lines if x.get_gid() == gid) for gid in ("residuos", "medias"))
    assert puntos.get_xdata().size == 44
    assert medias.get_xydata()[1] == pytest.approx([3, (R.residuos[0, 2] + R.residuos[1, 1]) / 2])


def test_el_histograma_es_una_densidad_con_sus_cuantiles(ax):
    R = RAA.bootstrap(2000, random_state=1)
    alturas, bordes, _ = graficas.reserva(R, niveles=0.9, ax=ax).patches[0].get_data()
    assert alturas @ np.diff(bordes) == pytest.approx(0.999, abs=1e-3)
    assert [x.get_xdata()[0] for x in ax.lines] == [R.reserva, np.sort(R.simulaciones.sum(axis=1))[1799]]


@pytest.mark.parametrize("funcion", [graficas.reserva, graficas.residuos])
def test_sin_modelo_estocastico_lo_dice(funcion):
    with pytest.raises(ParametroInvalido, match="bootstrap"):
        funcion(T.chain_ladder())
