"""Una tabla de vida, leída del archivo de un usuario."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._base import validacion as v
from ..._base.errores import ArchivoInvalido, ParametroInvalido
from ..._base.tipos import Arreglo
from ..._lectura import Columna, Cuadro, Ruta, abrir, clave, enumerar, mostrar
from ..grupos import FRACCIONES
from ..supervivencia import RAIZ
from ..tabla import TablaDeVida
from . import filas, valores
from .nombres import con_ele_mayuscula, es_dato, es_nombre, papel

_FUNCIONES = ("qx", "lx", "px")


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
) -> TablaDeVida:
    r"""Lee una tabla de vida, completa o abreviada, de un CSV, un texto o un libro xlsx, xls u ods.

    Halla el encabezado entre títulos y notas, y usa $q_x$ o, si falta, $\ell_x$ o $p_x$. Si el archivo trae
    $q_x$ y $\ell_x$, las coteja. También aprovecha `ax` y, para el último grupo abierto, su esperanza de
    vida. La `procedencia` de la tabla dice qué columnas y qué escala se leyeron. El límite es de 50 MB,
    también una vez descomprimido el libro.

    Args:
        ruta: La ruta del archivo, o un archivo ya abierto.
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
    v.opcion("fraccion", fraccion, FRACCIONES)
    if funcion is not None:
        v.opcion("funcion", funcion, _FUNCIONES)
    if edad_inicial is not None:
        edad_inicial = v.entero("edad_inicial", edad_inicial)
    if escala is not None and (escala := v.entero("escala", escala)) not in valores.ESCALAS:
        raise v.invalido("escala", escala, f"ser uno de estos números: {enumerar(valores.ESCALAS)}")
    cuadro = abrir(
        ruta,
        hoja=hoja,
        columna=columna,
        separador=separador,
        decimal=decimal,
        es_nombre=es_nombre,
        es_dato=es_dato,
        con_indice=edad_inicial is None,
    )
    lectura = _Lectura(cuadro, columna, filtro, edad_inicial, funcion, decimal)
    try:
        return lectura.tabla(escala, fraccion)
    except ParametroInvalido as error:
        raise ArchivoInvalido(f"{cuadro.origen}: {error}") from None


def _elegir(cuadro: Cuadro, series: list[filas.Serie], pedida: Any, funcion: str | None) -> filas.Serie:
    """La serie pedida, o la única que sirve. `pedida` puede nombrar un grupo de columnas, como «Mujeres»."""
    if pedida is not None:
        grupo = [s for s in series if isinstance(pedida, str) and _contiene(s.columna, pedida)]
        if len(grupo) < 2 or any(clave(s.columna.nombre) == clave(pedida) for s in grupo):
            hallada = cuadro.buscar(pedida, "columna", [s.columna for s in series])
            return next(s for s in series if s.columna == hallada)
        series = grupo
    for buscada in (*([funcion] if funcion else _FUNCIONES), None):
        candidatas = [s for s in series if papel(s.columna) == buscada]
        if buscada is None:
            candidatas = [s for s in candidatas if len({c for *_, c in s.celdas.values()}) > 1]
            candidatas = [s for s in candidatas if s.columna.partes or not cuadro.encabezado]
        # Junto a «qx», otra como «qx_calculado» es un auxiliar, pero «qx_mujeres» es otra tabla.
        auxiliar = r"calculad|diferencia|\b(dif|diff|error|log|ln)\b"
        candidatas = [s for s in candidatas if not re.search(auxiliar, clave(s.columna.nombre))] or candidatas
        if buscada == "lx":
            candidatas = [s for s in candidatas if not con_ele_mayuscula(s.columna)] or candidatas
        if len(candidatas) == 1:
            return candidatas[0]
        if candidatas:
            raise cuadro.elegir_entre([s.columna for s in candidatas], "la tabla")
    hay_tasas = any(papel(c) == "mx" for c in cuadro.columnas)
    raise ArchivoInvalido(
        f"{cuadro.origen} no tiene una columna qx, lx ni px; "
        f"tiene {enumerar(c for c in cuadro.columnas if c.partes)}"
        '. Si alguna lo es, indícala con columna= y di qué contiene con funcion="qx", "px" o "lx".'
        + (" Una tasa central mx no es una probabilidad: conviértela antes en qx." if hay_tasas else "")
    )


def _contiene(columna: Columna, nombre: str) -> bool:
    return set(clave(nombre).split()) <= set(clave(columna.nombre).split())


def _papel_estricto(columna: Columna) -> str | None:
    return "Lx" if papel(columna) == "lx" and con_ele_mayuscula(columna) else papel(columna)


def _grupo(columna: Columna) -> set[str]:
    """Las palabras del nombre que no nombran la función ni su escala: «mujeres» en `qx mujeres (‰)`."""
    sin_simbolo = re.sub(r"\b[n0-9]* ?[a-z] ?x\b|\b(por|per) \w+|\b10+\b", "", clave(columna.nombre))
    return set(sin_simbolo.split())


class _Lectura:
    """La serie principal de un archivo, sus edades y las series que la acompañan."""

    def __init__(
        self,
        cuadro: Cuadro,
        columna: str | int | None,
        filtro: Mapping[Any, Any] | None,
        edad_inicial: int | None,
        funcion: str | None,
        decimal: str | None,
    ) -> None:
        self.cuadro, self.decimal = cuadro, decimal
        try:
            de_edad = filas.columnas_de_edad(cuadro, edad_inicial)
        except ArchivoInvalido as error:
            # Si además hay que elegir columna, se pide todo de una vez.
            if columna is None and len(cuadro.numericas) > 1 and not any(map(papel, cuadro.numericas)):
                raise ArchivoInvalido(
                    f"{error} {cuadro.elegir_entre(cuadro.numericas, 'la tabla')}"
                ) from None
            raise
        edad = de_edad[0] if de_edad else None
        renglones, self.textos = filas.leer_renglones(cuadro, edad)
        columnas = [c for c in cuadro.columnas if c not in de_edad and (c in cuadro.numericas or papel(c))]
        if len(de_edad) > 1:
            renglones, columnas = filas.unir_paneles(cuadro, renglones, de_edad, columnas)
        funciones = filas.columna_de_funciones(cuadro, renglones)
        renglones, pedida = filas.filtrar(cuadro, renglones, filtro, funciones)
        filas.exigir_una_tabla(cuadro, renglones, edad, funciones, filtro)
        if edad is None:
            renglones = filas.numerar(cuadro, renglones, edad_inicial or 0, funciones)
        por_edad = {r.edad.inicio: r for r in renglones if r.edad.inicio >= (edad_inicial or 0)}
        if edad_inicial is not None and edad_inicial not in por_edad:
            raise ArchivoInvalido(
                f"{cuadro.origen} no tiene una fila que empiece a la edad {edad_inicial}; la primera es "
                f"{renglones[0].edad.inicio}. Quita edad_inicial o indica una edad del archivo."
            )
        self.edades = sorted(por_edad)
        self.abierta = por_edad[self.edades[-1]].edad.fin == math.inf
        self.final = filas.edad_final([por_edad[x].edad for x in self.edades])
        if edad:
            filas.revisar_edades(cuadro, [por_edad[x] for x in self.edades], edad)
        self.series = filas.series(renglones, columnas, funciones)
        if (
            funciones
            and isinstance(columna, str)
            and not any(_contiene(s.columna, columna) for s in self.series)
        ):
            cuadro.buscar(columna, "columna", [s.columna for s in self.series] + columnas)
            columna = None  # Nombraba la columna de los valores, que es la de todas las funciones.
        self.elegida = columna is not None or pedida is not None or funcion is not None
        self.principal = self._leer(
            _elegir(cuadro, self.series, pedida if columna is None else columna, funcion)
        )
        self.funcion = funcion or valores.deducir_funcion(self.principal, cuadro.origen)
        self.leido = [f"edades de {edad}" if edad else f"una fila por año desde la edad {edad_inicial}"]
        self.donde = cuadro.origen + "".join(f", {n} = {mostrar(x)}" for n, x in (filtro or {}).items())

    def _leer(self, serie: filas.Serie) -> valores.Cifras:
        return valores.Cifras(self.cuadro, serie, self.edades, self.decimal)

    def _auxiliar(self, funcion: str) -> valores.Cifras | None:
        """La serie de esa función que es de la misma tabla que la principal, si se sabe cuál es."""
        propia = self.principal.serie.columna
        halladas = [s for s in self.series if _papel_estricto(s.columna) == funcion and s.columna != propia]
        if (
            len(halladas) > 1
            or sum(_papel_estricto(s.columna) == _papel_estricto(propia) for s in self.series) > 1
        ):
            halladas = [s for s in halladas if _grupo(s.columna) == _grupo(propia)]
        try:
            return self._leer(halladas[0]) if len(halladas) == 1 else None
        except ArchivoInvalido:
            if funcion == "lx":
                return None  # Solo sirve de cotejo: la tabla no depende de ella.
            raise

    def _ax(self, anchos: Arreglo, vivos: Arreglo | None) -> Arreglo:
        """Los años que viven en su fila quienes mueren en ella; NaN donde el archivo no lo dice."""
        a = np.full(anchos.size, np.nan)
        if dada := self._auxiliar("ax"):
            dada.exigir(0)
            fracciones = (dada.numeros[: a.size] / anchos)[:-1]
            fracciones = fracciones[~np.isnan(fracciones)]
            # «ax» nombra también una renta, y «Ax», un seguro: solo los años vividos rondan media fila.
            if fracciones.size and abs(np.median(fracciones) - 0.5) < 0.15 and fracciones.max() < 1:
                self.leido.append(f"ax de {dada.serie.columna}")
                return np.where(dada.numeros[: a.size] > 0, dada.numeros[: a.size], np.nan)
            self.leido.append(f"{dada.serie.columna} no se usa, porque no son años vividos en cada fila")
        if anchos.max() > 1 and vivos is not None and (dada := self._auxiliar("Lx")):
            with np.errstate(all="ignore"):
                a[:-1] = (dada.numeros[: a.size - 1] - anchos[:-1] * vivos[1 : a.size]) / -np.diff(
                    vivos[: a.size]
                )
            a[~((a > 0) & (a < anchos))] = np.nan  # Donde mueren pocos, el redondeo de Lx lo es todo.
            self.leido.append(f"ax según {dada.serie.columna}")
        return a

    def _vida_restante(self, i: int, abierta: bool, vivos: Arreglo | None) -> float | None:
        """La esperanza de vida en la última fila. Si nada dice que es un grupo abierto, debe pasar de 1."""
        for funcion in ("ex", "Tx", "Lx", "mx") if abierta else ("ex",):
            if not (dada := self._auxiliar(funcion)) or not (x := dada.numeros[i]) > 0:
                continue
            if funcion in ("Tx", "Lx"):
                x = math.nan if vivos is None or not vivos[i] else x / vivos[i]
            elif funcion == "mx":
                x = 1 / x if x < 5 else math.nan  # Mayor, no es una tasa por uno.
            if x > (0 if abierta else 1):
                self.leido.append(f"último grupo según {dada.serie.columna}")
                return float(x)
        return None

    def tabla(self, escala: int | None, fraccion: str) -> TablaDeVida:
        """La tabla de la serie principal, con el ax y el cierre que den las demás."""
        principal, raiz = self.principal, float(RAIZ)
        vivos: Arreglo | None
        if self.funcion == "lx":
            numeros = valores.sobrevivientes(principal)
            self.leido.append(f"lx de {principal.serie.columna}")
            cuantas = int(np.count_nonzero(numeros))
            cierra, vivos = numeros[-1] > 0, numeros
        else:
            lx = self._auxiliar("lx")
            vivos = lx.numeros if lx else None
            segun_lx = valores.q_segun_lx(lx.numeros) if lx else None
            escala = escala or valores.deducir_escala(principal, self.funcion, self.textos, segun_lx)
            numeros = valores.probabilidades(principal, self.funcion, escala, self.abierta)
            self.leido.append(f"{self.funcion} de {principal.serie.columna}, {valores.ESCALAS[escala]}")
            if lx and not self.elegida:
                valores.cotejar(principal, numeros, lx)
            if lx and lx.numeros[0] > 0:
                raiz = lx.numeros[0]
            cuantas, cierra = numeros.size, numeros[-1] == 1
        edades, hasta_el_final = self.edades[: numeros.size], numeros.size == len(self.edades)
        if hasta_el_final and self.final:
            edades.append(self.final)
        anchos = np.diff(edades) if len(edades) > 1 else np.ones(1)
        anchos = np.append(anchos, anchos[-1])[:cuantas]
        if anchos.max() > 1:
            self.leido.append("tabla abreviada: cada valor abarca todo su grupo")
        a, abierta = self._ax(anchos, vivos), self.abierta or anchos[-1] > 1
        if cierra and len(edades) == cuantas:
            dada = a[-1] if abierta or a[-1] > 1 else math.nan
            a[-1] = self._vida_restante(cuantas - 1, abierta, vivos) or dada
        elif a[-1] >= anchos[-1]:
            a[-1] = math.nan
        if hasta_el_final and self.abierta and math.isnan(a[-1]):
            pero = "falta su esperanza de vida" if cierra else "en él no mueren todos"
            self.leido.append(f"el último grupo es abierto, pero {pero}")
        opciones: dict[str, Any] = {"edades": edades, "ax": a, "fraccion": fraccion}
        opciones["procedencia"] = f"{self.donde}: {'; '.join(self.leido)}."
        if self.funcion == "lx":
            return TablaDeVida.desde_lx(numeros, **opciones)
        return TablaDeVida.desde_qx(numeros, raiz=raiz, **opciones)
