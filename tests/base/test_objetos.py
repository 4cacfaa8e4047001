"""Lo que cumple todo objeto público: `pickle`, varios hilos y un error en español en la primera llamada."""

import doctest
import gc
import inspect
import pickle
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import actuarial as ac
from actuarial._base import validacion as v
from actuarial._base.inmutable import Inmutable
from actuarial._base.memoria import exclusivo, perezoso, recordado
from actuarial._base.tabla import TablaDeResultados
from tests.contrato import por_pickle


def publicos(modulo, prefijo=""):
    """Las funciones y clases públicas, también las de `datos`, `graficas` y `primas`."""
    for nombre in sorted(modulo.__all__):
        if inspect.ismodule(objeto := getattr(modulo, nombre)):
            yield from publicos(objeto, f"{nombre}.")
        else:
            yield prefijo + nombre, objeto


PUBLICOS = dict(publicos(ac))
CLASES = {n: c for n, c in PUBLICOS.items() if inspect.isclass(c) and not issubclass(c, Exception)}
#: Las que no se construyen llamándolas: las bases abstractas, y `TablaDeVida`, que dice cómo hacerlo.
SIN_CONSTRUCTOR = [n for n, c in CLASES.items() if c.__init__ is object.__init__ and not issubclass(c, tuple)]
SIN_CONSTRUCTOR.append("TablaDeVida")
#: Resultados que su ejemplo usa sin guardarlos en una variable.
SIN_GUARDAR = {
    "Cuantiles": "ajustar(Exponencial, [30, 10, 20]).cuantiles()",
    "ExcesoMedio": "exceso_medio([1, 2, 4, 9], [1, 2])",
    "Hill": "hill([1, 2, 4, 8])",
    "RazonDeVerosimilitudes": "RazonDeVerosimilitudes(3.84, 1, 0.05)",
    "Reticula": "discretizar(Uniforme(0, 10), paso=1, puntos=12)",
}
LLAMABLES = [n for n, f in PUBLICOS.items() if inspect.isfunction(f) or n in CLASES.keys() - SIN_CONSTRUCTOR]


@pytest.mark.parametrize("nombre", [n for n in PUBLICOS if not n.startswith("graficas.")])
def test_lo_que_construye_cada_ejemplo_sobrevive_a_pickle(nombre, monkeypatch, tmp_path):
    objetos, sellar, buscadas = [], Inmutable._sellar, CLASES.get(nombre, tuple(CLASES.values()))

    def sellar_y_copiar(objeto):
        sellar(objeto)
        if isinstance(objeto, buscadas) and len(objetos) < 3:
            with monkeypatch.context() as pausa:  # Copiar puede construir otro objeto.
                pausa.setattr(Inmutable, "_sellar", sellar)
                objetos.append((objeto, por_pickle(objeto)))

    monkeypatch.setattr(Inmutable, "_sellar", sellar_y_copiar)
    monkeypatch.chdir(tmp_path)
    variables = {"__name__": "__main__"}
    for ejemplo in doctest.DocTestParser().get_examples(inspect.getdoc(PUBLICOS[nombre])):
        if ejemplo.exc_msg is None:
            exec(ejemplo.source, variables)
    variables["_"] = eval(SIN_GUARDAR.get(nombre, "None"), dict(PUBLICOS))
    monkeypatch.setattr(Inmutable, "_sellar", sellar)
    for objeto, sin_usar in objetos:
        assert estado(sin_usar) == estado(por_pickle(objeto)) == estado(objeto)
    resultados = [valor for valor in variables.values() if type(valor).__module__.startswith("actuarial.")]
    for valor in resultados:
        assert estado(por_pickle(valor)) == estado(valor)
    if nombre in CLASES:  # Un ejemplo que no dejara ningún objeto de su clase no habría probado nada.
        assert objetos or any(isinstance(valor, buscadas) for valor in resultados)


def estado(objeto):
    """Su `repr`, salvo en `Bondad`, que para imprimirse simula cientos de ajustes."""
    return (objeto.ks, objeto.ad) if isinstance(objeto, ac.Bondad) else repr(objeto)


def test_pickle_no_lleva_lo_recordado_y_conserva_la_inmutabilidad():
    X = ac.Empirica(np.arange(1000))
    sin_usar = pickle.dumps(X)
    X.resumen()
    assert pickle.dumps(X) == sin_usar and not pickle.loads(sin_usar).datos.flags.writeable


def test_una_distribucion_usada_se_libera_sin_esperar_al_recolector():
    gc.disable()
    try:
        X = ac.Empirica([1, 2, 3])
        X.resumen()
        referencia = weakref.ref(X)
        del X
        assert referencia() is None
    finally:
        gc.enable()


@pytest.mark.parametrize("nombre", LLAMABLES)
def test_un_argumento_mal_escrito_se_explica_en_espanol(nombre):
    corto = nombre.split(".")[-1]
    with pytest.raises(TypeError, match=f"{corto} no tiene el argumento inventado.*Escribe {corto}\\("):
        PUBLICOS[nombre](inventado=1)


@pytest.mark.parametrize("nombre", CLASES)
def test_tambien_en_cada_metodo(nombre):
    for metodo, funcion in inspect.getmembers(CLASES[nombre], inspect.isroutine):
        if not metodo.startswith("_") and hasattr(funcion, "__code__"):
            de_instancia = inspect.isfunction(inspect.getattr_static(CLASES[nombre], metodo))
            with pytest.raises(TypeError, match="no tiene el argumento inventado"):
                funcion(*[None] * de_instancia, inventado=1)


@pytest.mark.parametrize(
    ("llamada", "sugerencia"),
    [
        ("Normal(10, 2)", "Normal(media=10, varianza=2) o Normal(media=10, desviacion=2)"),
        ("Exponencial(1000)", "Exponencial(tasa=1000) o Exponencial(media=1000)"),
        ("Gamma(2, 3)", "Gamma(forma=2, tasa=3) o Gamma(forma=2, escala=3)"),
        ("Gamma(2, escala=3)", "Escribe Gamma(forma=2, escala=3)."),
        ("Gamma(forma=2)", "tasa o escala"),
        ("Lomax(alpha=2, escala=3)", "Lomax(alfa=2, escala=3)"),
        ("Weibull(forma=2)", "Weibull(forma=2, escala=...)"),
        ("Geometrica(0.1, 1)", "Geometrica(0.1, desde=1)"),
        ("Poisson(2).dado(mayor=1)", "dado(mayor_que=1)"),
        ("Gamma.desde_momentos(1)", "desde_momentos(1, varianza=...)"),
        ("Exponencial.mean()", "construye uno"),
        ("leer_tabla()", "leer_tabla(ruta=...)"),
        ("desde_cdf(abs)", "desde_cdf(abs, soporte=...)"),
    ],
)
def test_el_error_muestra_la_llamada_que_hay_que_escribir(llamada, sugerencia):
    with pytest.raises(TypeError) as error:
        eval(llamada, dict(PUBLICOS))
    assert sugerencia in str(error.value) and isinstance(error.value, ac.ParametroInvalido)


def test_una_opcion_no_distingue_mayusculas_ni_acentos():
    opciones = ("hiperbolica", "de-pril", "\t")
    assert [v.opcion("m", x, opciones) for x in ("HIPERBÓLICA", "De Pril", "\t")] == list(opciones)
    assert v.opcion("m", "udd", ["uniforme"], {"UDD": "uniforme"}) == "uniforme"
    assert v.opcion("m", "Log-lineal", ["mack", "loglineal"]) == "loglineal"
    for mala in ("-", " ", "otra", None):
        with pytest.raises(ac.ParametroInvalido, match="una de estas opciones"):
            v.opcion("m", mala, opciones)


def test_dos_hilos_que_calculan_a_la_vez_reciben_el_mismo_objeto():
    a_la_vez = threading.Barrier(2, timeout=30)

    class Lento:
        @perezoso
        def valor(self):
            return [a_la_vez.wait()]

        @recordado
        def metodo(self, k):
            return [a_la_vez.wait()]

    objeto = Lento()
    with ThreadPoolExecutor(2) as hilos:
        primero, segundo = hilos.map(lambda _: (objeto.valor, objeto.metodo(1)), range(2))
    assert primero[0] is segundo[0] and primero[1] is segundo[1]


def test_en_un_metodo_exclusivo_entra_un_solo_hilo():
    class Contador:
        cuenta = 0

        @exclusivo
        def sumar(self, _):
            antes = self.cuenta
            threading.Event().wait(0.001)
            self.cuenta = antes + 1

    contador = Contador()
    with ThreadPoolExecutor(4) as hilos:
        list(hilos.map(contador.sumar, range(20)))
    assert contador.cuenta == 20


@pytest.mark.parametrize(
    "construir",
    [
        lambda: ac.PoissonMixta(ac.Lognormal(mu=1, sigma=0.5)),
        lambda: ac.Continua(lambda x: x * np.exp(-x), (0, np.inf)),
        lambda: ac.Gamma(forma=2, escala=3).dado(hasta=30),
    ],
)
def test_varios_hilos_obtienen_lo_mismo_que_uno(construir):
    puntos, intervalo = [np.linspace(i, i + 4, 60) for i in range(8)], sys.getswitchinterval()
    esperado, X = list(map(construir().stop_loss, puntos)), construir()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as hilos:
            np.testing.assert_allclose(list(hilos.map(X.stop_loss, puntos)), esperado, rtol=1e-9)
    finally:
        sys.setswitchinterval(intervalo)


def test_la_tabla_escapa_el_html_y_no_cambia():
    tabla = TablaDeResultados({"<a>": ["<b>", "c"], "x": [1.5, np.nan]}, "<i>", {"x": ".2f"})
    assert str(tabla).splitlines() == ["<i>", "<a>     x", "<b>  1.50", "c       -"]
    assert not any(marca in tabla._repr_html_() for marca in ("<a>", "<b>", "<i>"))
    assert pickle.loads(pickle.dumps(tabla)) == tabla
    with pytest.raises(TypeError, match="inmutable"):
        tabla["x"] = [0, 0]
    assert len(str(TablaDeResultados({"k": range(1000)})).splitlines()) == 22


@pytest.mark.parametrize("base", [ac.Conjunta, ac.ModeloDeRuina])
def test_una_base_abstracta_dice_que_construir(base):
    with pytest.raises(TypeError, match="Construye") as error:
        base(1, prima=2)
    sugeridas = [
        CLASES[n] for n in CLASES if n in str(error.value).replace(",", " ").replace(".", " ").split()[1:]
    ]
    assert len(sugeridas) >= 2
    for clase in sugeridas:
        assert issubclass(clase, base) and "args" not in inspect.signature(clase).parameters
