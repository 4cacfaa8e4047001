"""Construye la tabla de una serie, con lo que aporten las demás: la raíz, más cifras, ax y el cierre."""

import math
from typing import Any

import numpy as np

from actuarial._base.errores import ArchivoInvalido, ParametroInvalido
from actuarial._base.tipos import Arreglo
from actuarial._lectura.celdas import falta
from actuarial._lectura.cuadro import Columna
from actuarial.biometria._lector.edades import edad_final
from actuarial.biometria._lector.nombres import con_ele_mayuscula, desfase, grupo, papel
from actuarial.biometria._lector.series import Contenido, Serie
from actuarial.biometria._lector.valores import (
    ESCALAS,
    Cifras,
    afinar,
    cotejar,
    deducir_escala,
    deducir_funcion,
    probabilidades,
    q_segun_lx,
    redondeo,
    sobrevivientes,
)
from actuarial.biometria.supervivencia import RAIZ
from actuarial.biometria.tabla import TablaDeVida

#: El margen de una columna con más de seis decimales, cuyo `redondeo` es 0.
_ULTIMO_DECIMAL = 1e-6


def _papel_estricto(columna: Columna) -> str | None:
    if desfase(columna):
        return None
    return "Lx" if papel(columna) == "lx" and con_ele_mayuscula(columna) else papel(columna)


def _edades_propias(serie: Serie, vecinas: list[Serie], desde: int) -> list[int]:
    """Las edades de la serie, sin las de los extremos que solo están ahí por otra tabla más larga."""
    edades = sorted(x for x in serie.edades if x >= desde)
    tablas = [s for s in vecinas if _papel_estricto(s.columna) == _papel_estricto(serie.columna)]

    def es_de_otra(x: int) -> bool:
        return serie.edades[x].fin != math.inf and any(not falta(s.celda(x)) for s in tablas)

    if not (con_valor := [i for i, x in enumerate(edades) if not falta(serie.celda(x))]):
        return edades
    inicio, fin = con_valor[0], con_valor[-1] + 1
    inicio = inicio if inicio and es_de_otra(edades[inicio - 1]) else 0
    return edades[inicio : fin if fin < len(edades) and es_de_otra(edades[fin]) else None]


class Armado:
    """La serie principal de un archivo, sus edades y las series que la acompañan."""

    def __init__(self, contenido: Contenido, serie: Serie, funcion: str | None, decimal: str | None) -> None:
        self.contenido, self.decimal, desde = contenido, decimal, contenido.desde or 0
        self.series = [s for s in contenido.series if s.de_edad == serie.de_edad]
        self.edades = _edades_propias(serie, self.series, desde)
        self.abierta = serie.edades[self.edades[-1]].fin == math.inf
        self.final = edad_final([serie.edades[x] for x in self.edades])
        self.principal = self._leer(serie)
        self.funcion = funcion or deducir_funcion(self.principal)
        self.escala = 1
        self.leido = [
            f"edades de {serie.de_edad}" if serie.de_edad else f"una fila por año desde la edad {desde}"
        ]

    def _leer(self, serie: Serie) -> Cifras:
        return Cifras(self.contenido.cuadro, serie, self.edades, self.decimal)

    def _auxiliar(self, funcion: str) -> Cifras | None:
        """La serie de esa función que es de la misma tabla que la principal, si se sabe cuál es."""
        propia = self.principal.serie.columna
        halladas = [s for s in self.series if _papel_estricto(s.columna) == funcion and s.columna != propia]
        if (
            len(halladas) > 1
            or sum(_papel_estricto(s.columna) == _papel_estricto(propia) for s in self.series) > 1
        ):
            halladas = [s for s in halladas if grupo(s.columna) == grupo(propia)]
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

    def _probabilidades(
        self, escala: int | None, con_cotejo: bool, con_afinado: bool
    ) -> tuple[Arreglo, Arreglo | None]:
        """Las qx de la serie principal y, si el archivo los trae, los sobrevivientes."""
        principal, lx = self.principal, self._auxiliar("lx")
        segun_lx = q_segun_lx(lx.numeros) if lx else None
        self.escala = escala or deducir_escala(principal, self.funcion, self.contenido.textos, segun_lx)
        q = probabilidades(principal, self.funcion, self.escala, self.abierta)
        self.leido.append(f"{self.funcion} de {principal.serie.columna}, {ESCALAS[self.escala]}")
        if lx and con_afinado and (finas := afinar(q, lx)) is not None:
            self.leido.append(f"viene redondeada, y se afina con {lx.serie.columna}")
            q = finas
        if lx and con_cotejo:
            cotejar(principal, q, lx)
        return q, lx.numeros if lx else None

    def _vida_posterior(self, provisional: TablaDeVida, filas: int) -> float | None:
        """La esperanza de vida tras una última fila con q < 1, si su ex no es la que da la fila de cierre."""
        if not (dada := self._auxiliar("ex")) or not (e := dada.numeros[:filas])[-1] > 0:
            return None
        columnas = {nombre: valores[:filas] for nombre, valores in provisional.columnas().items()}
        p, vividos, margen = (
            columnas["px"],
            columnas["Lx"] / columnas["lx"],
            redondeo(e) / 2 + _ULTIMO_DECIMAL,
        )
        # Se reconoce la esperanza abreviada porque cumple mejor su propia recursión, e(x) = p·(1 + e(x+1)).
        como_completa = np.nansum(np.abs(e[:-1] - vividos[:-1] - p[:-1] * e[1:]))
        como_abreviada = np.nansum(np.abs(e[:-1] - p[:-1] * (1 + e[1:])))
        ultima = e[-1] + 0.5 * (2 * como_abreviada < como_completa)
        if abs(ultima - columnas["ex"][-1]) <= margen or ultima - vividos[-1] <= margen:
            return None
        self.leido.append(f"la vida tras la última fila, según {dada.serie.columna}")
        return float((ultima - vividos[-1]) / p[-1])

    def tabla(self, escala: int | None, con_cotejo: bool, con_afinado: bool, **opciones: Any) -> TablaDeVida:
        """La tabla. `opciones` son las de `TablaDeVida.desde_qx` que da el usuario."""
        vivos: Arreglo | None
        if self.funcion == "lx":
            numeros = vivos = sobrevivientes(self.principal)
            self.leido.append(f"lx de {self.principal.serie.columna}")
            cuantas, cierra = int(np.count_nonzero(numeros)), numeros[-1] > 0
        else:
            numeros, vivos = self._probabilidades(escala, con_cotejo, con_afinado)
            opciones["raiz"] = vivos[0] if vivos is not None and vivos[0] > 0 else RAIZ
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
        tabla = self._construir(numeros, edades, a, opciones)
        if self.funcion != "lx" and not cierra and (e := self._vida_posterior(tabla, cuantas)):
            edades = [*edades[:cuantas], edades[cuantas - 1] + int(anchos[-1])]
            return self._construir(np.append(numeros, 1), edades, np.append(a, e), opciones)
        return tabla

    def _construir(
        self, numeros: Arreglo, edades: list[int], a: Arreglo, opciones: dict[str, Any]
    ) -> TablaDeVida:
        construir: Any = TablaDeVida.desde_lx if self.funcion == "lx" else TablaDeVida.desde_qx
        procedencia = self.contenido.procedencia(self.leido)
        try:
            return construir(numeros, edades=edades, ax=a, procedencia=procedencia, **opciones)
        except ParametroInvalido as error:
            raise ArchivoInvalido(f"{self.contenido.cuadro.origen}: {error}") from None
