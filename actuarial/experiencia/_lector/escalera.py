"""De la matriz de un archivo a una escalera: un origen por fila, desde su primer desarrollo hasta hoy."""

from itertools import pairwise

import numpy as np

from actuarial._base.errores import ArchivoInvalido
from actuarial._base.tipos import Arreglo
from actuarial._lectura.celdas import Celda, Hoja, falta, mostrar
from actuarial._lectura.numeros import leer_numeros
from actuarial.experiencia._lector.matriz import Matriz
from actuarial.experiencia._lector.periodos import es_raya, periodo, rotulo

# Los desarrollos que caben en un periodo de origen: un año tiene 2 semestres, 4 trimestres o 12 meses.
_PASOS = (1, 2, 3, 4, 12)


def _orden(origen: str, rotulos: list[Celda], cuantos: int) -> list[int]:
    """Las posiciones de un eje, del periodo más antiguo al más reciente, sin que falte ninguno."""
    valores = [p.valor for p in map(periodo, rotulos) if p]
    if len(valores) < cuantos:
        return list(range(cuantos))
    orden = sorted(range(cuantos), key=valores.__getitem__)
    pasos = [b - a for a, b in pairwise(sorted(valores))]
    for (i, j), paso in zip(pairwise(orden), pasos, strict=True):
        if paso == 0 or paso > min(p for p in pasos if p):
            raise ArchivoInvalido(
                f"{origen}: del periodo {mostrar(rotulos[i])} se pasa a {mostrar(rotulos[j])}. Falta uno, se "
                "repite o hay una errata; un periodo sin siniestros se escribe con ceros."
            )
    return orden


def _de_calendario(rotulos: list[Celda]) -> bool:
    return bool(rotulos) and all(p and p.calendario for p in map(periodo, rotulos))


def _anio(celda: Celda) -> int:
    return (leido.valor - 1) // 12 if (leido := periodo(celda)) else 0


def _pasos_posibles(x: Arreglo) -> list[int]:
    filas, columnas = x.shape
    return [k for k in _PASOS if k == 1 or (filas > 2 and columnas > k * (filas - 1))]


def _corrimiento(x: Arreglo) -> int:
    """Cuántas columnas más tarde empieza cada fila que la anterior; 0 si no van por calendario."""
    i, j = np.nonzero(np.nan_to_num(x))
    if not (i + j >= max(x.shape)).any():  # Alineado por desarrollo, nada llega a la esquina inferior.
        return 0
    return max((k for k in _pasos_posibles(x) if (j >= k * i).all()), default=0)


def _hasta_la_diagonal(con_dato: np.ndarray) -> np.ndarray:
    i, j = np.indices(con_dato.shape)
    diagonales = [np.add(k * i, j) for k in _pasos_posibles(con_dato)]
    return min((d <= d[con_dato].max(initial=0) for d in diagonales), key=np.count_nonzero)


def _pasado(x: Arreglo) -> np.ndarray:
    """Las celdas hasta la última diagonal. Los ceros la marcan solo si todo el futuro está en blanco."""
    escritas = ~np.isnan(x)
    if not escritas.all() and (_hasta_la_diagonal(escritas) == escritas).all():
        return escritas
    return _hasta_la_diagonal(escritas & (x != 0))


def _primer_cambio(x: Arreglo) -> float:
    """Cuánto cambian los montos, en proporción, entre las tres primeras columnas."""
    logaritmos = np.log(np.where(x[:, :3] > 0, x[:, :3], np.nan))
    cambios = np.abs(np.diff(logaritmos))
    return float(np.nanmean(cambios)) if not np.isnan(cambios).all() else np.nan


def caidas(x: Arreglo) -> tuple[int, int]:
    """Cuántos pasos de un desarrollo al siguiente pierden más del 20 %, y cuántos hay.

    Un acumulado puede bajar un poco, por recobros o por reservas que se liberan, pero no se desploma.
    """
    antes, despues = x[:, :-1], x[:, 1:]
    pasos = ~np.isnan(antes) & ~np.isnan(despues) & (antes != 0)
    return int((pasos & (despues < antes - 0.2 * np.abs(antes))).sum()), int(pasos.sum())


class Escalera:
    """Los montos, sus rótulos y, de cada celda, qué dato del archivo le corresponde."""

    def __init__(self, hoja: Hoja, matriz: Matriz, decimal: str | None) -> None:
        self.origen, self.datos, self.leido = (
            hoja.origen,
            [d for f in matriz.datos for d in f],
            [matriz.leido],
        )
        numeros, unidad = leer_numeros(
            [dato.celda for dato in self.datos],
            self._lugar,
            decimal=decimal,
            pista=lambda: None,
            separador=hoja.separador,
        )
        if unidad in ("%", "‰"):
            raise ArchivoInvalido(f"{self.origen} trae tasas en {unidad}, no montos.")
        numeros[[es_raya(dato.celda) for dato in self.datos]] = 0  # Así escribe el cero el formato contable.
        for k in np.flatnonzero(np.isnan(numeros)).tolist():
            if not falta(self.datos[k].celda):
                raise ArchivoInvalido(
                    f"{self._lugar(k)}: {mostrar(self.datos[k].celda)} no es un monto. Corrígelo."
                )
        if not np.nan_to_num(numeros).any():
            raise ArchivoInvalido(f"{self.origen} no tiene ningún monto distinto de 0.")
        self.numeros = np.append(numeros, np.nan)  # El último es el de las celdas que el archivo no trae.
        self.cuales = np.arange(numeros.size).reshape(len(matriz.datos), -1)
        self.origenes, self.desarrollos = matriz.de_filas, matriz.de_columnas
        alto, ancho = self.cuales.shape
        self._tomar(_orden(self.origen, self.origenes, alto), _orden(self.origen, self.desarrollos, ancho))
        self._recortar(~np.isnan(self.montos))

    @property
    def montos(self) -> Arreglo:
        return self.numeros[self.cuales]

    def _lugar(self, k: int) -> str:
        dato = self.datos[k]
        return f"{self.origen}, fila {dato.fila}, columna {dato.posicion + 1}"

    def _tomar(self, filas: list[int], columnas: list[int]) -> None:
        self.cuales = self.cuales[np.ix_(filas, columnas)]
        self.origenes = [self.origenes[i] for i in filas] if self.origenes else []
        self.desarrollos = [self.desarrollos[j] for j in columnas] if self.desarrollos else []

    def _recortar(self, utiles: np.ndarray) -> None:
        """Quita las últimas filas y columnas si no tienen celdas útiles."""
        i, j = np.nonzero(utiles)
        self._tomar(list(range(i.max() + 1)), list(range(j.max() + 1)))

    def _es_traspuesta(self, segun_nombres: bool | None) -> bool:
        """Lo dicen la forma de un triángulo por calendario, la clase de los rótulos o sus nombres."""
        x, filas, columnas = self.montos, _de_calendario(self.origenes), _de_calendario(self.desarrollos)
        if columnas and _corrimiento(x):
            return False
        if filas and _corrimiento(x.T):
            return True
        if filas and not columnas:
            return False
        if segun_nombres is not None or (columnas and not filas):
            return segun_nombres is not False
        # Sin rótulos que lo digan, los orígenes son las filas, salvo que la forma lo ponga en duda: los
        # montos cambian más entre los primeros desarrollos que entre los primeros orígenes.
        if min(x.shape) < 3 or not _primer_cambio(x.T) > 2 * _primer_cambio(x):
            return False
        x = np.where(x == 0, np.nan, x)
        opciones = ["traspuesto=True si son las columnas", "traspuesto=False si son las filas"]
        if np.count_nonzero(np.diff(x) < 0) == 0 < np.count_nonzero(np.diff(x.T) < 0):
            opciones.reverse()
        raise ArchivoInvalido(
            f"{self.origen}: los montos cambian más hacia abajo que hacia la derecha, y nada dice cuáles son "
            f"los orígenes. Indica {', o '.join(opciones)}."
        )

    def orientar(self, traspuesto: bool | None, segun_nombres: bool | None) -> None:
        """Pone los orígenes en las filas."""
        if self._es_traspuesta(segun_nombres) if traspuesto is None else traspuesto:
            self.cuales, self.origenes, self.desarrollos = self.cuales.T, self.desarrollos, self.origenes
            self.leido.append("un origen por columna")

    def alinear(self) -> None:
        """Lleva el primer desarrollo de cada origen a la primera columna."""
        if paso := _corrimiento(self.montos):
            alineadas = np.full_like(self.cuales, -1)
            for i, fila in enumerate(self.cuales):
                alineadas[i, : fila[paso * i :].size] = fila[paso * i :]
            self.cuales, self.desarrollos = alineadas, []
            self.leido.append("desarrollo por calendario")
        elif _de_calendario(self.desarrollos):
            if _de_calendario(self.origenes) and _anio(self.origenes[0]) < _anio(self.desarrollos[0]):
                raise ArchivoInvalido(
                    f"{self.origen}: los desarrollos empiezan en {mostrar(self.desarrollos[0])}, y falta la "
                    f"historia del origen {mostrar(self.origenes[0])}. Complétala o quita los orígenes "
                    "anteriores; si cada columna es un mismo desarrollo, numéralas 1, 2, 3…"
                )
            self.desarrollos = []  # Son las fechas del primer origen, y no valen para los demás.

    def sin_futuro(self) -> Arreglo:
        """Los montos, con NaN tras la última diagonal y ningún hueco antes."""
        self._recortar(_pasado(self.montos))
        x = self.montos
        pasado = _pasado(x)
        for i, j in np.argwhere(pasado & np.isnan(x))[:1]:
            k = self.cuales[i, j]
            lugar = self._lugar(k) if k >= 0 and self.datos[k].fila else self.origen
            origen = self.origenes[i] if self.origenes else i + 1
            desarrollo = self.desarrollos[j] if self.desarrollos else j + 1
            raise ArchivoInvalido(
                f"{lugar}: falta el monto del origen {mostrar(origen)}, desarrollo {mostrar(desarrollo)}, "
                "que es anterior a la última diagonal. Si no hubo movimiento, escribe un incremento de 0 o "
                "repite el acumulado."
            )
        return np.where(pasado, x, np.nan)

    def exigir_acumulados(self, montos: Arreglo) -> None:
        """Un acumulado no vuelve a 0 con una raya: ahí la raya es un hueco."""
        for i, j in np.argwhere((montos[:, :-1] != 0) & (montos[:, 1:] == 0)):
            if es_raya(self.datos[k := self.cuales[i, j + 1]].celda):
                raise ArchivoInvalido(f"{self._lugar(k)}: falta el monto. Si no cambió, repite el acumulado.")

    def rotulos(self) -> dict[str, list[int | str] | None]:
        """Los argumentos `origenes` y `desarrollos` del triángulo."""
        ejes = {"origenes": self.origenes, "desarrollos": self.desarrollos}
        return {eje: list(map(rotulo, rotulos)) or None for eje, rotulos in ejes.items()}
