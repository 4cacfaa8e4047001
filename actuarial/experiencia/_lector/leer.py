"""Un triángulo de desarrollo, leído del archivo de un usuario."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from actuarial._base.errores import ArchivoInvalido, ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo
from actuarial._base.validacion import invalido
from actuarial._lectura.archivo import Ruta, abrir, cuadros_con_datos, exigir_una_hoja
from actuarial._lectura.celdas import Hoja, mostrar, palabras
from actuarial._lectura.filtro import Filtro, con_filtro
from actuarial._lectura.texto import Formato
from actuarial.experiencia._lector.ancho import bloques, matriz_ancha
from actuarial.experiencia._lector.escalera import Escalera, caidas
from actuarial.experiencia._lector.largo import ejes, es_dato, es_nombre, matriz_larga
from actuarial.experiencia._lector.matriz import Matriz
from actuarial.experiencia._lector.periodos import DESARROLLO, ORIGEN
from actuarial.experiencia.triangulo import Triangulo

_ACUMULADO = r"(?<!no )(?<!non )(?<!sin )\b(acum\w*|cum|cumul\w+)\b"
_INCREMENTAL = (
    r"\b(incr|increment\w+|desacum\w+|(no|non|sin) a?cumul\w+)\b"
    r"|\b(pagos|pagado|movimientos?) (del|en el) (ano|periodo|ejercicio|mes|trimestre)\b"
    rf"(?! de ({ORIGEN}|{DESARROLLO}))"
)
_PASOS_PARA_JUZGAR = 6  # Los de un triángulo de 4 por 4: en uno menor, los incrementos aún pueden crecer.


@con_ayuda
def leer_triangulo(
    ruta: Ruta,
    *,
    acumulado: bool | None = None,
    traspuesto: bool | None = None,
    columna: str | int | None = None,
    filtro: Mapping[Any, Any] | None = None,
    hoja: str | int | None = None,
    decimal: str | None = None,
    separador: str | None = None,
) -> Triangulo:
    r"""Lee un triángulo de desarrollo de un CSV, un texto, un libro xlsx, xls u ods, o un DataFrame.

    Puede ser ancho (una matriz, quizá traspuesta) o largo (una fila por celda), y contar el desarrollo en
    periodos, en meses o en fechas del calendario. Los totales se omiten. Tras la última diagonal valen los
    blancos, las rayas y los ceros; antes de ella, un 0 es un dato y un blanco, un error. La `procedencia`
    del triángulo dice qué se leyó.

    Args:
        ruta: La ruta del archivo, el archivo ya abierto, sus bytes o un DataFrame.
        acumulado: `False` si cada celda trae solo lo de su periodo. Sobra si lo dicen los rótulos, o si
            los montos crecen como solo lo hace un acumulado.
        traspuesto: `True` si hay un origen por columna. Sobra si lo dicen los rótulos.
        columna: En el formato largo, la de los montos, si hay varias: su nombre o su posición desde 1.
        filtro: Las filas que se leen, si hay varios triángulos apilados: `{"ramo": "Autos"}`.
        hoja: Su nombre, o su posición desde 1. Sobra si solo una tiene datos.
        decimal: `"."` o `","`. Solo hace falta si el archivo no aclara qué es `1.234`.
        separador: `","`, `";"`, `"\t"`, `"|"` o `" "`. Suele detectarse.

    Raises:
        ArchivoInvalido: Si no se puede leer o admite varias lecturas. El mensaje nombra la celda o el
            argumento que lo resuelve.

    Examples:
        >>> import io
        >>> from actuarial import leer_triangulo
        >>> archivo = io.StringIO("Pagos acumulados\nAño;12;24\n2024;100;150\n2025;120;-")
        >>> T = leer_triangulo(archivo)
        >>> T.origenes, T.chain_ladder().reserva
        ((2024, 2025), 60.0)
    """
    for nombre, valor in (("acumulado", acumulado), ("traspuesto", traspuesto)):
        if valor is not None and not isinstance(valor, bool | np.bool_):
            raise invalido(nombre, valor, "ser True o False")
    hojas, origen = abrir(ruta, hoja, Formato(separador, decimal, matriz=True))
    if len(hojas) > 1:
        hojas = {nombre: una for nombre, una in hojas.items() if _tiene_datos(una)}
    nombre = exigir_una_hoja(list(hojas), origen)
    matriz = _matriz(hojas[nombre], columna, filtro)
    escalera = Escalera(hojas[nombre], matriz, decimal)
    escalera.orientar(traspuesto, matriz.traspuesta)
    escalera.alinear()
    montos, origen = escalera.sin_futuro(), escalera.origen
    motivo = ""
    if acumulado is None:
        acumulado, motivo = _es_acumulado(origen, montos, [*matriz.textos, nombre])
    if acumulado:
        escalera.exigir_acumulados(montos)
    leido = [*escalera.leido, f"montos {'acumulados' if acumulado else 'incrementales'}{motivo}"]
    procedencia = f"{con_filtro(origen, filtro)}: {'; '.join(leido)}."
    try:
        return Triangulo(montos, acumulado=acumulado, procedencia=procedencia, **escalera.rotulos())
    except ParametroInvalido as error:
        raise ArchivoInvalido(f"{origen}: {error}") from None


def _tiene_datos(hoja: Hoja) -> bool:
    """Una portada no tiene dos filas con varios números."""
    return sum(sum(map(es_dato, celdas)) > 1 for _, celdas in hoja.filas()) > 1


def _matriz(hoja: Hoja, columna: str | int | None, filtro: Filtro) -> Matriz:
    (cuadro,) = cuadros_con_datos({"": hoja}, columna, es_nombre, es_dato).values()
    if de_periodos := ejes(cuadro):
        return matriz_larga(cuadro, de_periodos, columna, filtro)
    if not (hallados := bloques(hoja)):
        raise ArchivoInvalido(
            f"{hoja.origen} no parece un triángulo. Hace falta una matriz con dos filas o más, o tres "
            "columnas: el origen, el desarrollo y el monto."
        )
    if columna is not None:
        raise ArchivoInvalido(
            f"{hoja.origen} es un triángulo ancho, y se lee entero. Quita columna={columna!r}."
        )
    return matriz_ancha(hoja.origen, hallados, filtro)


def _es_acumulado(origen: str, montos: Arreglo, textos: list[str]) -> tuple[bool, str]:
    """Lo que dice el rótulo más cercano, si los números no lo desmienten, o lo que estos dejan claro."""
    caen, pasos = caidas(montos)
    crece, se_desploma = pasos >= _PASOS_PARA_JUZGAR and caen <= pasos / 20, caen > pasos / 4
    duda = "nada dice si sus montos son acumulados"
    for texto in textos:
        acumulado, incremental = (bool(re.search(p, palabras(texto))) for p in (_ACUMULADO, _INCREMENTAL))
        if acumulado != incremental:
            if not (se_desploma if acumulado else crece):
                return acumulado, f", según {mostrar(texto)}"
            duda = f"dice {mostrar(texto)}, pero sus filas {'bajan' if acumulado else 'crecen'}"
            break
    else:
        # Un acumulado acaba por aplanarse, o por lo menos casi nunca baja; un incremento sube y baja.
        bajan = np.count_nonzero(np.diff(montos) < -0.05 * np.abs(montos[:, :-1]))
        if crece and bajan <= pasos / 5:
            return True, ", porque crecen"
    opciones = [
        "acumulado=True si cada celda incluye las anteriores",
        "acumulado=False si trae solo lo de su periodo",
    ]
    if se_desploma:
        opciones = [
            "acumulado=False si cada celda trae solo lo de su periodo",
            "acumulado=True si incluye las anteriores",
        ]
    raise ArchivoInvalido(f"{origen}: {duda}. Indica {', o '.join(opciones)}.")
