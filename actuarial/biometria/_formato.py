"""Una tabla de vida como texto y como HTML."""

import math
import textwrap

from actuarial._base.tipos import Arreglo

_MAXIMO_MOSTRADO = 160
_EXTREMOS = 60


def _celdas(columnas: dict[str, Arreglo]) -> list[list[str]]:
    """El encabezado y las filas. Los conteos llevan los decimales que dan siete cifras a la raíz."""
    decimales = min(max(6 - math.floor(math.log10(columnas["lx"][0])), 0), 12)
    formatos = {"qx": 6, "lx": decimales, "dx": decimales, "Lx": decimales, "Tx": decimales, "ex": 2}
    filas = []
    for i, (x, n) in enumerate(zip(columnas["edad"], columnas["n"], strict=True)):
        edad = f"{x:g}"
        if math.isinf(n):
            edad += "+"
        elif n > 1 and float(x).is_integer() and float(n).is_integer():
            edad += f"-{x + n - 1:g}"
        filas.append([edad, *(f"{columnas[nombre][i]:.{d}f}" for nombre, d in formatos.items())])
    if len(filas) > _MAXIMO_MOSTRADO:
        filas[_EXTREMOS:-_EXTREMOS] = [["..."] * len(filas[0])]
    return [["edad", *formatos], *filas]


def como_texto(columnas: dict[str, Arreglo], titulo: str, notas: list[str]) -> str:
    """Columnas alineadas, con el título encima y las notas debajo."""
    celdas = _celdas(columnas)
    anchos = [max(map(len, columna)) for columna in zip(*celdas, strict=True)]
    cuerpo = ["  ".join(map(str.rjust, fila, anchos)) for fila in celdas]
    pie = [linea for nota in notas for linea in textwrap.wrap(nota, max(len(cuerpo[0]), 60))]
    return "\n".join([*titulo.splitlines(), *cuerpo, *pie])


def como_html(columnas: dict[str, Arreglo], titulo: str, notas: list[str]) -> str:
    """Una tabla HTML en la que el título y las notas son siempre texto."""
    from html import escape

    encabezado, *filas = _celdas(columnas)
    # Las dos clases evitan que un cuaderno lea como fórmula lo que haya entre dos signos de pesos.
    partes = ['<div class="tex2jax_ignore mathjax_ignore"><table style="text-align: right">']
    if titulo:
        partes.append(f'<caption style="white-space: pre-line">{escape(titulo)}</caption>')
    partes.append("<thead><tr>" + "".join(f'<th scope="col">{c}</th>' for c in encabezado) + "</tr></thead>")
    partes.append("<tbody>")
    for edad, *resto in filas:
        partes.append(f'<tr><th scope="row">{edad}</th>' + "".join(f"<td>{c}</td>" for c in resto) + "</tr>")
    return "\n".join([*partes, f"</tbody></table><p>{escape(' '.join(notas))}</p></div>"])
