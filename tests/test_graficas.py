"""Las gráficas, leídas en los objetos que matplotlib va a pintar."""

import subprocess
import sys

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

from actuarial import (
    Cobertura,
    Constante,
    Discreta,
    Empirica,
    Exponencial,
    Gamma,
    Lomax,
    Mezcla,
    ModeloColectivo,
    Normal,
    ParametroInvalido,
    Poisson,
    RuinaDiscreta,
    Uniforme,
    ajustar,
    datos,
    graficas,
    proyectar,
)

matplotlib.use("agg")
DANESES = datos.incendios_daneses()
MIXTA = Mezcla([Constante(0), Uniforme(0, 10), Constante(10)], [0.6, 0.3, 0.1])


@pytest.fixture(autouse=True)
def _cerrar():
    yield
    plt.close("all")


def puntos(ax, gid):
    return np.concatenate([linea.get_xydata() for linea in ax.lines if linea.get_gid() == gid])


def test_cada_salto_tiene_un_extremo_cerrado_y_uno_abierto():
    ax = graficas.distribucion(MIXTA)
    np.testing.assert_allclose(puntos(ax, "cerrados"), [[0, 0.6], [10, 1]])
    np.testing.assert_allclose(puntos(ax, "abiertos"), [[0, 0], [10, 0.9]])
    assert np.nanmax(np.diff(ax.lines[0].get_ydata())) < 0.01, "la línea no debe cruzar un salto"
    ax = graficas.supervivencia(MIXTA)
    np.testing.assert_allclose(puntos(ax, "cerrados"), [[0, 0.4], [10, 0]])
    np.testing.assert_allclose(puntos(ax, "abiertos"), [[0, 1], [10, 0.1]])


def test_las_masas_y_la_densidad_van_en_ejes_distintos_con_el_mismo_cero():
    izquierdo, derecho = graficas.densidad(MIXTA).figure.axes
    np.testing.assert_allclose(puntos(derecho, "masas"), [[0, 0.6], [10, 0.1]])
    assert np.nanmax(izquierdo.lines[0].get_ydata()) == pytest.approx(0.03)
    assert np.divide(*izquierdo.get_ylim()) == pytest.approx(np.divide(*derecho.get_ylim()))
    assert len(graficas.densidad(2 * MIXTA, ax=izquierdo).figure.axes) == 2
    assert len(graficas.densidad(Discreta([1, 2], [0.5, 0.5])).figure.axes) == 1


@pytest.mark.parametrize(
    "X",
    [
        Constante(0),
        Poisson(1e6),
        Lomax(alfa=0.8, escala=1e12),
        Gamma(forma=0.3, escala=0.01),
        Normal(media=1e9, desviacion=1),
        Cobertura(deducible=12).por_perdida(Exponencial(media=1)),
        Empirica(Lomax(alfa=1, escala=1).rvs(20_000, random_state=1)),
    ],
    ids=["constante", "muchos átomos", "cola pesada", "polo", "estrecha", "casi siempre 0", "datos"],
)
def test_la_ventana_muestra_el_grueso_de_cualquier_ley(X):
    arriba, abajo = graficas.ley(X)
    a, b = arriba.get_xlim()
    assert X.cdf(b) - X.cdf(a) > 0.85
    assert X.cdf(a + 0.3 * (b - a)) < 1 - 1e-8 and X.cdf(a + 0.16 * (b - a)) - X.cdf(a) < 0.999999
    assert sum(linea.get_xydata().size for linea in arriba.lines + abajo.lines) < 6000


def test_un_polo_no_aplasta_la_densidad_y_un_pico_no_se_recorta():
    X = Gamma(forma=0.3, escala=1)
    assert X.pdf(0.05) < graficas.densidad(X).get_ylim()[1] < X.pdf(0.001)
    X = Mezcla([Normal(media=0, desviacion=10), Normal(media=3, desviacion=0.01)], [0.5, 0.5])
    assert graficas.densidad(X).get_ylim()[1] > X.pdf(3)


def test_el_diagrama_de_una_franquicia_salta():
    poliza = Cobertura(deducible=100, limite=300, inflacion=0.25, proporcion_cubierta=0.5, franquicia=True)
    ax = graficas.pago(poliza, hasta=400, retenido=True)
    assert puntos(ax, "cerrados").tolist() == [[80, 0], [80, 100]]
    assert puntos(ax, "abiertos").tolist() == [[80, 50], [80, 50]]
    assert ax.lines[0].get_xydata()[-2:].tolist() == [[240, 150], [400, 150]]


def test_una_trayectoria_marca_su_ruina():
    modelo = RuinaDiscreta(Constante(5), prima=3)
    assert puntos(graficas.trayectorias(modelo.trayectoria(3, horizonte=3)), "ruina").tolist() == [[2, -1]]
    assert len(puntos(graficas.trayectorias(modelo.simular(3, 3, 4, random_state=1)), "ruina")) == 4


def test_qq_dibuja_pocos_puntos_sin_perder_los_extremos():
    x = np.arange(1.0, 5001)
    teoricos, observados = graficas.qq(ajustar(Exponencial, x)).lines[1].get_data()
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
    resultado = proyectar(Uniforme(0, 100), capital=200, prima=0, anios=1, random_state=1)
    bandas = graficas.proyeccion(resultado, bandas=0.9).collections
    vertices = np.vstack([banda.get_paths()[0].vertices for banda in bandas])
    al_final = vertices[vertices[:, 0] == 1, 1]
    assert (al_final.min(), al_final.max()) == pytest.approx((105, 195), abs=1)


@pytest.mark.parametrize(
    ("llamada", "mensaje"),
    [
        (lambda: graficas.densidad([1, 2]), "X debe ser una Distribucion"),
        (lambda: graficas.distribucion(MIXTA, desde=3, hasta=1), "hasta debe ser mayor que desde"),
        (lambda: graficas.supervivencia(MIXTA, ax="ejes"), "ax debe ser"),
        (lambda: graficas.pago(MIXTA), "cobertura debe ser"),
        (lambda: graficas.trayectorias([]), "al menos una trayectoria"),
        (lambda: graficas.densidad(MIXTA, color="rojo"), "color debe ser .* 'red'"),
        (lambda: graficas.hill(DANESES, color=3), "color debe ser"),
        (lambda: graficas.qq(DANESES), "ajustar"),
        (lambda: graficas.qq(ajustar(Normal, [-1, 0, 2]), logaritmica=True), "logaritmica"),
        (lambda: graficas.exceso_medio(DANESES, hasta=0), "hasta"),
        (lambda: graficas.proyeccion(DANESES), "proyectar"),
    ],
)
def test_un_argumento_invalido_no_deja_figuras_abiertas(llamada, mensaje):
    with pytest.raises(ParametroInvalido, match=mensaje):
        llamada()
    assert not plt.get_fignums()


def test_matplotlib_se_importa_al_dibujar():
    codigo = "import sys; from actuarial import graficas; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", codigo], check=False).returncode == 0


@pytest.mark.parametrize("cuantos", [30, 20_000])
def test_un_total_con_demasiados_atomos_se_dibuja_entero_y_sin_avisos(cuantos):
    montos = np.round(np.random.default_rng(0).lognormal(7, 1, cuantos), 4)
    arriba, abajo = graficas.ley(S := ModeloColectivo(Poisson(3), Empirica(montos)))
    x, F = arriba.lines[0].get_xydata().T
    simulada = np.sort(S.rvs(100_000, random_state=1))
    assert np.nanmax(np.abs(F - np.searchsorted(simulada, x, "right") / simulada.size)) < 0.008
    # El área bajo la curva y los tallos suman toda la probabilidad que hay a la vista.
    x, f = abajo.lines[0].get_xydata().T
    tallos = sum(s[1, 1] for c in abajo._eje_de_masas.collections for s in c.get_segments())
    assert np.nansum(np.diff(x) * (f[1:] + f[:-1]) / 2) + tallos == pytest.approx(np.nanmax(F), abs=0.005)
