"""Una tabla de vida, leída del archivo de un usuario."""

from collections.abc import Mapping
from typing import Any

from actuarial._base.errores import ArchivoInvalido, emitir
from actuarial._base.llamadas import con_ayuda
from actuarial._base.validacion import entero, invalido, opcion
from actuarial._lectura.archivo import Ruta, abrir, cuadros_con_datos, exigir_una_hoja
from actuarial._lectura.aviso import AvisoDeLectura
from actuarial._lectura.celdas import enumerar
from actuarial._lectura.cuadro import Cuadro, VariasColumnas
from actuarial._lectura.texto import Formato
from actuarial.biometria._grupos import supuesto_fraccionario
from actuarial.biometria._lector.armado import Armado
from actuarial.biometria._lector.duraciones import es_selecta, exigir_edad_de_la_fila, mejor_como_selecta
from actuarial.biometria._lector.edades import SinEdades
from actuarial.biometria._lector.eleccion import elegir
from actuarial.biometria._lector.nombres import FUNCIONES, es_dato, es_nombre, papel
from actuarial.biometria._lector.series import leer_series
from actuarial.biometria._lector.valores import ESCALAS
from actuarial.biometria.tabla import TablaDeVida


def funcion_y_escala(funcion: str | None, escala: int | None) -> tuple[str | None, int | None]:
    """Comprueba los dos argumentos que dicen qué contiene una columna."""
    if escala is not None and (escala := entero("escala", escala)) not in ESCALAS:
        raise invalido("escala", escala, f"ser uno de estos números: {enumerar(ESCALAS)}")
    return None if funcion is None else opcion("funcion", funcion, FUNCIONES), escala


@con_ayuda
def leer_tabla(
    ruta: Ruta,
    *,
    columna: str | int | None = None,
    filtro: Mapping[Any, Any] | None = None,
    hoja: str | int | None = None,
    edad_inicial: int | None = None,
    funcion: str | None = None,
    escala: int | None = None,
    decimal: str | None = None,
    separador: str | None = None,
    fraccion: str = "uniforme",
    cerrar: bool = False,
) -> TablaDeVida:
    r"""Lee una tabla de vida, completa o abreviada, de un CSV, un texto, un libro, un XTbML o un DataFrame.

    Halla el encabezado entre títulos y notas, y usa $q_x$ o, si falta, $\ell_x$ o $p_x$. Si el archivo trae
    $q_x$ y $\ell_x$, las coteja, y afina con $\ell_x$ una $q_x$ redondeada. También aprovecha `ax` y la
    última esperanza de vida. La `procedencia` de la tabla dice qué columnas y qué escala se leyeron. El
    límite es de 50 MB, también una vez descomprimido el libro.

    Args:
        ruta: La ruta del archivo, el archivo ya abierto, sus bytes, un DataFrame o una Series.
        columna: Su nombre, o su posición desde 1, si hay varias tablas una junto a otra.
        filtro: Las filas que se leen, si hay varias tablas apiladas: `{"sexo": "Mujeres"}`.
        hoja: Su nombre, o su posición desde 1. Sobra si solo una tiene datos.
        edad_inicial: La edad de la primera fila, si no hay columna de edades; si la hay, la primera que
            se lee.
        funcion: `"qx"`, `"px"` o `"lx"`, si ni el nombre ni la forma de la columna lo dicen.
        escala: 1, 100 (por ciento), 1000 (por mil), 10 000 o 100 000, si el archivo no lo aclara.
        decimal: `"."` o `","`. Solo hace falta si el archivo no aclara qué es `1.234`.
        separador: `","`, `";"`, `"\t"`, `"|"`, `" "`, o `""` si hay una sola columna. Suele detectarse.
        fraccion: El supuesto para edades fraccionarias: `"uniforme"`, `"constante"` o `"balducci"`.
        cerrar: Si los datos no cierran, acepta sin avisos la última fila que se les añade.

    Raises:
        ArchivoInvalido: Si no se puede leer o admite varias lecturas. El mensaje nombra la celda o el
            argumento que lo resuelve.

    Examples:
        >>> import io
        >>> from actuarial import leer_tabla
        >>> archivo = io.StringIO("Edad;qx (‰)\n98;200,5\n99;500\n100;1000")
        >>> tabla = leer_tabla(archivo)
        >>> print(f"{tabla.qx(98):.4f}")
        0.2005
        >>> print(tabla.procedencia)
        El archivo: edades de «Edad»; qx de «qx (‰)», por mil.
    """
    fraccion = supuesto_fraccionario(fraccion)
    funcion, escala = funcion_y_escala(funcion, escala)
    if edad_inicial is not None:
        edad_inicial = entero("edad_inicial", edad_inicial)
    hojas, origen = abrir(ruta, hoja, Formato(separador, decimal, con_indice=edad_inicial is None))
    cuadros = cuadros_con_datos(hojas, columna, es_nombre, es_dato)
    selectas = [c for c in cuadros.values() if es_selecta(c)]
    if selectas and columna is None and len(cuadros) <= 2:  # Sola, o con su tabla última.
        raise mejor_como_selecta(selectas[0])
    cuadro = cuadros[exigir_una_hoja(list(cuadros), origen)]
    try:
        contenido = leer_series(cuadro, columna, filtro, edad_inicial, una_edad=cuadro in selectas)
    except SinEdades as error:
        raise ArchivoInvalido(f"{error} {_falta_la_columna(cuadro, columna, funcion)}".strip()) from None
    serie = elegir(contenido, funcion)
    exigir_edad_de_la_fila(contenido, serie)
    # Quien nombra la función, o la única columna que la trae, quiere esa y no lo que digan las otras.
    nombrada = contenido.pedida is not None
    unica = sum(papel(s.columna) == papel(serie.columna) for s in contenido.series) == 1
    tabla = Armado(contenido, serie, funcion, decimal).tabla(
        escala,
        con_cotejo=not (funcion or nombrada),
        con_afinado=not (funcion or (nombrada and unica)),
        fraccion=fraccion,
        cerrar=cerrar,
    )
    if serie.de_edad is None and cuadro.empieza_como_pandas():
        aviso = (
            f"{cuadro.origen}: el 0 de la primera fila se leyó como el valor a la edad {edad_inicial}. Si es "
            "el encabezado que pone pandas, cámbialo por «qx»."
        )
        emitir(AvisoDeLectura(aviso))
    return tabla


def _falta_la_columna(cuadro: Cuadro, columna: str | int | None, funcion: str | None) -> str:
    """Si además de la primera edad habrá que elegir columna, el mensaje que lo pide."""
    try:
        elegir(leer_series(cuadro, columna, None, 0), funcion)
    except ArchivoInvalido as error:
        return str(error) if isinstance(error, VariasColumnas) else ""
    return ""
