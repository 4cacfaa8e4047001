"""Las reglas sobre los números de una página: sus cuentas, su procedencia y sus respuestas."""

import io
from contextlib import redirect_stdout
from textwrap import indent

import pytest

from docs._sitio.comprobador import marcas, reglas
from docs._sitio.comprobador.ejecucion import Ejecucion
from docs._sitio.comprobador.pagina import Pagina
from docs._sitio.construccion.marcado import traducir


def impreso_por(codigo):
    with redirect_stdout(io.StringIO()) as salida:
        exec(codigo, {})
    return salida.getvalue()


def reparos(texto, ruta="seguro/a.md"):
    pagina = Pagina(ruta, texto)
    trabajos = filter(None, map(reglas.trabajo_de, pagina.bloques))
    hechas = {trabajo: Ejecucion(impreso_por(trabajo.codigo), []) for trabajo in trabajos}
    return "\n".join(f"{linea}: {mensaje}" for linea, mensaje in reglas.revisar(pagina, hechas))


def con_codigo(prosa, codigo):
    return f"{prosa}\n\n```python\n{codigo}\n```\n\n```salida\n{impreso_por(codigo)}```\n"


def ejemplo(prosa, codigo):
    return '!!! ejemplo "T"\n' + indent(con_codigo(prosa, codigo), "    ")


def ejercicio(enunciado, solucion, codigo):
    cuerpo = indent(con_codigo(solucion, codigo), " " * 8)
    return f'!!! ejercicio "T"\n    {enunciado}\n\n    ??? solucion\n{cuerpo}'


@pytest.mark.parametrize(
    ("cuenta", "bueno", "malo"),
    [
        (r"500\,e^{-@}\approx409.37", "0.2", "0.3"),
        (r"500e^{-0.2}\approx500\cdot0.8187\approx@", "409.37", "409.47"),
        (r"500e^{-0.2}\approx500\cdot@", "0.8187", "0.7187"),
        (r"100+80\cdot\frac{1+0.2}2=@", "148", "149"),
        (r"\tfrac12+\tfrac13=@", r"\frac56", r"\frac57"),
        (r"0.002-0.001=@", "0.001", "0.002"),
        (r"1/3=@", "0.333", "0.334"),
        (r"0.6/0.4=@", "1.5", "2"),
        (r"\sqrt{100\,000-100^2}=@", "300", "301"),
        (r"\sqrt[3]{8}+\sqrt4=@", "4", "5"),
        (r"\ln2/\ln1.1\approx@", "7.27", "7.28"),
        (r"-\ln0.99\approx@", "0.01005", "-0.01005"),
        (r"1-\Phi(1.5)\approx@", "0.0668", "0.0669"),
        (r"\Phi\!\left(\frac{3}{2}\right)\approx@", "0.9332", "0.9232"),
        (r"\Phi^{-1}(0.99)\approx@", "2.326", "2.327"),
        (r"\binom52\,0.1^2\,0.9^3=@", "0.0729", "0.0829"),
        (r"\frac{5!}{2!\,3!}=@", "10", "20"),
        (r"e^{-2}\frac{2^3}{3!}\approx@", "0.1804", "0.1805"),
        (r"\exp\{-1\}\approx@", "0.368", "0.369"),
        (r"1/8=@\,\%", "12.5", "0.125"),
        (r"20\,\%\cdot500=@", "100", "10"),
        (r"1/80\,000=@", r"1.25\times10^{-5}", r"1.25\times10^{-4}"),
        (r"1/80\,000=@", r"0.000\,012\,5", r"0.000\,013\,5"),
        (r"-2^2+\big(1+2\big)^2=@", "5", "13"),
        (r"\max(1,3)+(2-5)_++\lvert-2\rvert+(7\wedge1)=@", "6", "3"),
        (r"\frac{1-1.04^{-10}}{0.04}\approx@", "8.1109", "8.4353"),
        (r"1000\cdot1.04^{10}\approx@", "1480.24", "1490.24"),
        (r"100\,000/3\approx@", r"33\,000", r"34\,000"),
        (r"2+2=x=@", "4", "5"),
        (r"a=1,\quad b=2\cdot3=@\text{ años}.", "6", "7"),
        (r"\begin{aligned}x&=1+2\\&\quad+3\\&=@,\\y&=7.\end{aligned}", "6", "3"),
        (r"\begin{aligned}x&=1&y&=2\cdot2=@\end{aligned}", "4", "5"),
        (r"2^{10}>@", "1000", "2000"),
        (r"2+2\ne@", "5", "4"),
    ],
)
def test_una_cuenta_pasa_solo_si_es_cierta(cuenta, bueno, malo):
    assert reparos(f"${cuenta.replace('@', bueno)}$") == ""
    assert "es falsa" in reparos(f"${cuenta.replace('@', malo)}$")


@pytest.mark.parametrize(
    "formula",
    [
        r"1+2+\dots+5=15",
        r"k=0,1,\ldots,5",
        r"\sum_{k=1}^3 2=6",
        r"P(X=1)=1/2",
        r"0<x<1",
        r"2\text{ de }5=2/5",
        r"2\pi=300",
        r"e_{90}=2",
        r"x=1\Rightarrow 2=y",
        r"\begin{cases}0,&x<1\\1,&x\ge1\end{cases}",
        r"\begin{pmatrix}1&2\end{pmatrix}=3",
        r"\Big[x^2\Big]_0^1=1",
        r"1/0=\infty",
        r"10^{10^{10}}=1",
        r"e^{1/10}\approx1+1/10",
    ],
)
def test_lo_que_no_es_una_cuenta_cerrada_no_se_juzga(formula):
    assert reparos(f"${formula}$") == ""


@pytest.mark.parametrize(
    ("prosa", "bueno", "malo"),
    [
        ("La tasa es @.", "0.04", "0.03"),
        ("La tasa es del @ %.", "4", "5"),
        ("La tasa es del $@$ %.", "4", "5"),
        ("El factor es $@^n$.", "1.04", "1.05"),
        ("Sale @.", "1.48", "1.49"),
        ("Sale @.", "1.4802", "1.48024"),
        ("| a |\n    |--|\n    | @ |", "1.48", "1.58"),
        ("Como $3/8=0.375$, es @.", "0.375", "0.376"),
        (r"Hay $@$.", r"\dato{7.7}", "7.7"),
        ("@Hay 7.7.", "<!-- datos: del censo -->\n    ", ""),
        ("Véase la @ 2.3.", "sección", "razón"),
    ],
)
def test_cada_decimal_tiene_su_procedencia(prosa, bueno, malo):
    def pagina(texto):
        return ejemplo("Al 4 %.\n\n" + prosa.replace("@", texto).replace("\n    ", "\n"), codigo)

    codigo = "i = 0.04\nprint(round((1 + i) ** 10, 4))"
    assert reparos(pagina(bueno)) == ""
    assert "nada comprueba" in reparos(pagina(malo))


def test_un_decimal_corto_no_se_explica_con_el_codigo_de_otra_caja():
    primero = ejemplo("Con 0.3.", "print(2 * 0.3)")
    assert "nada comprueba el 0.3" in reparos(primero + "\n" + ejemplo("Con 0.3.", "print(2 * 4)"))


def test_los_pies_tambien_se_comprueban():
    tabla = '```python exec="tabla"\n# Pie: Con $p=@$.\np = 0.3\nprint(f"| a |\\n|--|\\n| {2 * p} |")\n```\n'
    assert reparos(tabla.replace("@", "0.3")) == ""
    assert reparos(tabla.replace("@", "0.4")).startswith("2: nada comprueba el 0.4")


def test_una_lista_de_probabilidades_suma_uno():
    assert reparos("Con probabilidades 0.5, 0.3 y 0.2.") == ""
    assert "suman 1.1" in reparos(ejemplo("Con probabilidades 0.5, 0.3 y 0.3.", "p = 0.5, 0.3, 0.2"))


def test_solo_la_guia_puede_declarar_una_pagina_entera():
    texto = "<!-- datos de la página: medidos -->\n\nUno.\n\nTarda 0.7 s.\n"
    assert reparos(texto, "guia/a.md") == ""
    assert "párrafo a párrafo" in reparos(texto)


@pytest.mark.parametrize(
    ("marca", "codigo"),
    [
        (r"\res{409.37}", "print(409.37)"),
        (r"\res{409.37}", "print('pago: 409.37')"),
        (r"\res{409.37}", "x = 409.3654\nprint(f'{x:.2f}', 2 * 3)"),
        (r"\res{409.37}", "x, y = 409.3654, 1\nprint(round(x, 2))"),
        (r"\res{0.995}", "print(f'VaR(0.995) = {2 * 1324}')"),
        (r"\res{0.995}", "for p in [0.995]:\n    print(f'VaR({p}) = {2 * 1324}')"),
        (r"\res{30}", "for x in [30]:\n    print(f'edad {x}: {2 * x}')"),
        (r"\res{0.8000}", "print(4 / 5)"),
        (r"\res{12.5}\,\%", "print(25 / 2)"),
        (r"\res{12.5}", "print(f'{1 / 8:.1%}')"),
    ],
)
def test_un_resultado_no_coincide_con_un_literal_un_rotulo_ni_otra_escala(marca, codigo):
    assert "no coincide" in reparos(ejemplo(f"${marca}$", codigo))


@pytest.mark.parametrize(
    "prosa", [r"$-@$", r"$x=-@$", r"$x\approx -@$", r"−$@$", r"$@\times10^{3}$", r"$10^3\cdot@$", r"$1@$"]
)
def test_nada_junto_a_la_marca_cambia_su_valor(prosa):
    assert "dentro de la marca" in reparos(ejemplo(prosa.replace("@", r"\res{12.5}"), "print(25 / 2)"))


@pytest.mark.parametrize("formula", [r"x-@", r"x^2@", r"(@,y)", r"e^{-@}", r"2\cdot@"])
def test_un_resultado_puede_ser_un_operando(formula):
    assert reparos(ejemplo("$" + formula.replace("@", r"\res{12.5}") + "$", "print(25 / 2)")) == ""


def test_el_enunciado_y_la_solucion_usan_los_mismos_datos():
    solucion = r"$\res[]{400}$", "d = 100\nprint(500 - d)"
    assert reparos(ejercicio("El deducible es 100.", *solucion)) == ""
    assert reparos(ejercicio("El deducible es 200.", *solucion)).startswith("2: el enunciado dice 200")


def test_el_texto_da_los_decimales_que_usa_el_codigo():
    codigo = "a, b = 0.02, 0.03@\nprint(a < b)"
    assert "el código usa 0.03" in reparos(ejemplo("Con 0.02 y 0.02.", codigo.replace("@", "")))
    assert reparos(ejemplo("Con 0.02.", codigo.replace("@", "  # auxiliar"))) == ""


def test_un_paso_intermedio_no_se_vuelve_la_respuesta():
    assert "rotula" in reparos(ejercicio("Calcula.", r"$\res{6}$", "print(2 * 3)"))


def test_cada_respuesta_queda_atada_a_su_valor():
    sin_rotulo, con_rotulo = "print(2 * 3, 2 * 4)", "print(f'E[X] = {2 * 3}, otro = {2 * 4}')"
    assert "pasaría igual si dijera 8" in reparos(ejercicio("Halla.", r"$\res[E[X]]{6}$", sin_rotulo))
    assert reparos(ejercicio("Halla.", r"$\res[E[X]]{6}$ y $\res{8}$", sin_rotulo)) == ""
    assert reparos(ejercicio("Halla.", r"$2\cdot3=\res[E[X]]{6}$", sin_rotulo)) == ""
    assert reparos(ejercicio("Halla.", r"$\res[E[X]]{6}$", con_rotulo)) == ""
    assert "pasaría igual" in reparos(ejercicio("Halla.", r"$\res[E[X]]{8}$", con_rotulo))


def test_las_marcas_pasan_al_cuaderno_como_latex_corriente():
    escrita = r"A_{x:\uno{\angl{n}}}=\res[A]{1e-05}\,\dato{2}"
    assert marcas.expandir(escrita) == r"A_{x:{\overset{1}{{\overline{n}\rvert}}}}={1\times10^{-5}}\,{2}"


def test_un_problema_muestra_su_dificultad_y_una_prueba_va_sin_codigo():
    texto = '!!! ejercicio "T" {#t .dificil@}\n    A.\n\n    ??? pista\n        B.\n\n'
    texto += "    ??? solucion\n        C.\n"
    assert "no tiene un bloque" in reparos(texto.replace("@", ""))
    assert reparos(prueba := texto.replace("@", " .demostracion")) == ""
    assert ">Difícil</span>" in traducir(Pagina("a.md", prueba))
    assert [caja.ancla for caja in Pagina("a.md", prueba).cajas] == ["t", "pista-t", "solucion-t"]
