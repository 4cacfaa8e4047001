"""Cada manera de estropear una página o un docstring detiene `mkdocs build -q`, con archivo y línea."""

import re
from textwrap import indent

import pytest

from tests.sitio.taller import BIBLIOTECA, construir, crear_sitio_pequeno, escribir


def codigo(fuente, salida=None, etiqueta="python"):
    return f"```{etiqueta}\n{fuente}\n```\n" + (f"\n```salida\n{salida}\n```\n" if salida else "")


def imprime(texto):
    return codigo(f"print({texto[::-1]!r}[::-1])", texto)  # al revés, para que no sea un literal


def ejemplo(prosa, impreso):
    return '!!! ejemplo "T"\n' + indent(f"{prosa}\n\n{imprime(impreso)}", "    ")


def ejercicio(solucion):
    return '!!! ejercicio "T"\n    Calcula.\n\n    ??? solucion\n' + indent(solucion, " " * 8)


FIGURA = 'python exec="figura"'

# La página, la línea del fallo y un trozo de su mensaje.
PAGINAS = {
    "lanza": (codigo("x = 1\n1 / 0"), 3, "ZeroDivisionError"),
    "sintaxis": (codigo("x = 1\nx ="), 3, "SyntaxError"),
    "afirma": (codigo("assert 1 == 2"), 2, "AssertionError"),
    "avisa": (codigo("import warnings\nwarnings.warn('ojo')"), 3, "UserWarning: ojo"),
    "sale": (codigo("raise SystemExit(0)"), 2, "SystemExit"),
    "muere": (codigo("import os\nos._exit(0)"), 2, "murió"),
    "errores": (codigo("import sys\nprint('ay', file=sys.stderr)"), 2, "salida de errores"),
    "otra-salida": (codigo("print(1)\nprint(2.5)", "1\n2.6"), 8, "no es la real"),
    "sin-salida": (codigo("print(1)"), 1, "falta el bloque"),
    "salida-de-mas": (codigo("x = 1", "1"), 6, "no es la real"),
    "salida-suelta": (codigo("1", etiqueta="salida"), 1, "justo después"),
    "estado-compartido": (codigo("y = 1") + "\n" + codigo("y + 1"), 6, "NameError"),
    "res-cifra": (ejemplo(r"Da $\res{409.38}$.", "409.37"), 2, "no coincide"),
    "res-signo": (ejemplo(r"Da $\res{0.5}$.", "-0.5"), 2, "no coincide"),
    "res-orden": (ejemplo("$\\res{2}$\ny $\\res{1}$", "1 2"), 3, "no coincide"),
    "res-de-otra-caja": (ejemplo("Uno.", "7") + "\n" + ejemplo(r"$\res{7}$", "8"), 13, "no coincide"),
    "res-sin-codigo": (r"Da $\res{3}$.", 1, "no coincide"),
    "res-no-numerico": (ejemplo(r"$\res{\pi}$", "3.14"), 2, "no es un decimal"),
    "res-sin-llaves": (ejemplo(r"$\res 3$", "3"), 2, "no se entiende"),
    "res-sin-formula": (ejemplo(r"Da \res{4}.", "3"), 2, "fuera de una fórmula"),
    "aproximado-sin-res": (ejemplo(r"$x\approx 3.15$", "3.14"), 2, "nada comprueba el 3.15"),
    "cuenta-falsa": (ejemplo(r"$500e^{-0.3}\approx\res{409.37}$", "409.37"), 2, "es falsa"),
    "fuera-de-cp1252": (imprime("θ = 1"), 1, "cp1252"),
    "pista-suelta": ("??? pista\n    Integra.", 1, "dentro de su ejercicio"),
    "clase-desconocida": ("!!! nota {.facil}\n    A.", 1, "solo un ejercicio lleva clases"),
    "ejemplo-sin-codigo": ('!!! ejemplo "T"\n    Da 3.', 1, "no tiene un bloque"),
    "solucion-sin-codigo": (ejercicio("Da 3."), 4, "no tiene un bloque"),
    "sin-solucion": ('!!! ejercicio "T"\n    Calcula.', 1, "le falta"),
    "sin-rotulo": (ejercicio("$\\res{1}$, $\\res{2}$\n\n" + codigo("print(1, 2)", "1 2")), 1, "rotula"),
    "caja-desconocida": ('!!! ejenplo "T"\n    Da 3.', 1, "tipos:"),
    "caja-vacia": ('!!! nota "T"\nSin sangría.', 1, "vacía"),
    "ancla-repetida": ("## A {#a}\n\n!!! nota {#a}\n    B.", 1, "ya se usa"),
    "formula-desconocida": ("Uno\ny $\\fracc{1}{2}$.", 2, "no se entiende"),
    "formula-sin-cerrar": (r"$\frac{1}{2$", 1, "no se entiende"),
    "salto-con-espacio": (r"$$\begin{aligned}a\\[2ex]b\end{aligned}$$", 1, "saldría como texto"),
    "marco": (r"$\boxed{x}$", 1, "marco"),
    "doble-barra": (r"$\|x\|$", 1, "lVert"),
    "llave": (r"$\underbrace{a+b}_c$", 1, "recortada"),
    "por-ciento": ("$5 % x$", 1, "comenta"),
    "barra-en-tabla": ("| a |\n|--|\n| $P(A|B)$ |", 3, "parte la celda"),
    "dinero": ("Entre $5 y $9.", 1, "moneda"),
    "bloque-pegado": ("Sea\n$$x$$", 2, "línea en blanco"),
    "formula-en-encabezado": ("## La media $m$", 1, "encabezado"),
    "otros-delimitadores": (r"Sea \(x\).", 1, "fuera de una fórmula"),
    "enlace": ("Uno\n[dos](no-existe.md)", 2, "no existe"),
    "ancla": ("[uno](index.md#no-existe)", 1, "no tiene el ancla"),
    "ancla-propia": ("[uno](#no-existe)", 1, "no tiene el ancla"),
    "enlace-absoluto": ("[uno](/index.md)", 1, "relativo"),
    "enlace-mal-formado": ("[uno](https://[servidor]/)", 1, "no es una dirección"),
    "nombre-publico": ("[uno][actuarial.triple]", 1, "no está en la referencia"),
    **{
        f"etiqueta-{n}": (codigo("1 / 0", etiqueta=etiqueta), 1, "nadie comprueba")
        for n, etiqueta in enumerate(
            [
                "",
                "py",
                "Python",
                "python3",
                "pycon",
                "{.python}",
                'python exce="figura"',
                "markdown",
                "figura",
            ]
        )
    },
    "python-como-texto": (codigo("print(1)", etiqueta="text"), 1, "parece Python"),
    "vallas-de-tilde": ("~~~python\n1 / 0\n~~~", 2, "ZeroDivisionError"),
    "valla-sin-cerrar": ("```python\n1 / 0", 1, "no se cierra"),
    "valla-en-cita": ("> ```python\n> 1 / 0\n\nFin.", 1, "solas su línea"),
    "codigo-con-sangria": ("Mira:\n\n    print(1)", 3, "sobra sangría"),
    "figura-sin-pie": (codigo("import matplotlib.pyplot as p\np.plot()", etiqueta=FIGURA), 1, "Pie"),
    "figura-vacia": (codigo("# Pie: A.\n# Alt: B.", etiqueta=FIGURA), 2, "deja 0"),
    "tabla-que-no-lo-es": (codigo("print(1)", etiqueta='python exec="tabla"'), 1, "no imprime una tabla"),
}


def funcion(docstring):
    return f'def f():\n    """{docstring}\n    """\n'


CLASE = 'class C:\n    """La clase.\n\n    >>> 1\n    1\n    """\n\n'

MODULOS = {
    "doctest_falso": (funcion("El uno.\n\n    >>> 1\n    2"), 4, "el ejemplo dice"),
    "doctest_fuera_de_cp1252": (funcion("El uno.\n\n    >>> print(chr(952))\n    θ"), 4, "cp1252"),
    "doctest_sin_import": (funcion("El uno.\n\n    >>> f()"), 4, "NameError"),
    "doctest_saltado": (funcion("El uno.\n\n    >>> 1  # doctest: +SKIP\n    2"), 4, "SKIP"),
    "doctest_que_avisa": (funcion("El uno.\n\n    >>> import warnings; warnings.warn('ojo')"), 2, "ojo"),
    "sin_docstring": ("def f():\n    pass\n", 1, "no tiene docstring"),
    "sin_ejemplo": (funcion("El uno."), 1, "no tiene un ejemplo"),
    "en_ingles": (funcion("Return the mean of the law.\n\n    >>> 1\n    1"), 1, "en español"),
    "formula_mala": (funcion("El $x^$.\n\n    >>> 1\n    1"), 2, "no se entiende"),
    "sin_r": (funcion("La $\\frac12$.\n\n    >>> 1\n    1"), 2, "carácter de control"),
    "clase": ("class C:\n    pass\n", 1, "no tiene docstring"),
    "metodo": (CLASE + "    def m(self):\n        pass\n", 8, "C.m es público"),
    "propiedad": (CLASE + "    @property\n    def p(self):\n        pass\n", 8, "C.p es público"),
}

CASOS = {f"docs/{nombre}.md": caso for nombre, caso in PAGINAS.items()}
CASOS |= {f"actuarial/{nombre}.py": caso for nombre, caso in MODULOS.items()}


@pytest.fixture(scope="module")
def estropeado(tmp_path_factory):
    raiz = crear_sitio_pequeno(tmp_path_factory.mktemp("estropeado"))
    escribir(raiz, {ruta: texto for ruta, (texto, _, _) in CASOS.items()})
    return construir(raiz, "-q")


@pytest.mark.parametrize("ruta", CASOS)
def test_el_fallo_detiene_la_construccion(estropeado, ruta):
    _, linea, mensaje = CASOS[ruta]
    assert estropeado.returncode != 0
    propios = [texto for texto in estropeado.stdout.splitlines() if texto.startswith(f"{ruta}:")]
    assert any(texto.startswith(f"{ruta}:{linea}: ") and mensaje in texto for texto in propios), propios


def test_lo_sano_no_se_senala(estropeado):
    assert set(re.findall(r"(?m)^([\w/.-]+):\d+: ", estropeado.stdout)) == set(CASOS)


@pytest.mark.parametrize(
    ("archivos", "mensaje"),
    [
        ({"docs/suelta.md": "# Suelta\n"}, "docs/suelta.md:1: la página no está en el nav"),
        ({"actuarial/__init__.py": BIBLIOTECA + "1 / 0\n"}, "al importar la biblioteca"),
        ({"docs/index.md": '# Inicio\n\n<a href="nada/">Nada</a>\n'}, "el enlace nada/ está roto"),
        ({"docs/index.md": "# Inicio\n\n![Foto](https://example.org/a.png)\n"}, "a otro servidor"),
    ],
    ids=["fuera-del-nav", "no-importa", "enlace-en-html", "recurso-ajeno"],
)
def test_los_fallos_del_conjunto_detienen_la_construccion(tmp_path, archivos, mensaje):
    escribir(crear_sitio_pequeno(tmp_path, "# Una lección\n"), archivos)
    proceso = construir(tmp_path, "-q")
    assert proceso.returncode != 0
    assert mensaje in proceso.stdout


def test_un_borrador_rechaza_el_patron_que_no_da_ninguna_pagina(tmp_path):
    crear_sitio_pequeno(tmp_path, "# Una lección\n")
    proceso = construir(tmp_path, "-q", SITIO_PAGINAS="docs/index.md,referencia/general.md,seguro/lecion.md")
    assert proceso.returncode != 0
    assert re.findall("coincide con «(.*?)»", proceso.stdout) == ["seguro/lecion.md"]
