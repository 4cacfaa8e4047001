"""Recorta con NumPy una columna de un CSV, sin partir en Python cada una de sus líneas.

Solo se recortan las líneas llanas: las que tienen todas sus celdas y, en la columna pedida, una que empieza
como un número. Las demás se entregan enteras, para que pasen por las comprobaciones de siempre.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from actuarial._lectura.celdas import Celda

_LARGO_MAXIMO = 40  # Una celda más larga rara vez es un número, y ensancharía la matriz de todas.
_PALABRA = 8  # Las letras se comparan de ocho en ocho, como enteros de 64 bits.
INICIALES = b"0123456789+-.($"
_SALTO, _COMILLA = b'\n"'


def _redondear(largo: int) -> int:
    return max(1, -(-largo // _PALABRA)) * _PALABRA


def en_letras(celdas: Sequence[Celda]) -> np.ndarray:
    """Los bytes de cada celda en una fila, rellena de ceros; toda de ceros si no es un texto corto."""
    textos = [
        c.encode(errors="replace") if type(c) is str and len(c) <= _LARGO_MAXIMO else b"" for c in celdas
    ]
    ancho = _redondear(max(map(len, textos)))
    return np.array(textos, f"S{ancho}").view(np.uint8).reshape(len(textos), ancho)


class Recortes(Sequence[Celda]):
    """Celdas que siguen dentro del texto, salvo las `sueltas`, que ya se leyeron y tienen largo 0."""

    def __init__(self, texto: np.ndarray, inicios: np.ndarray, largos: np.ndarray, sueltas: dict[int, Celda]):
        self._texto, self._inicios, self._largos, self._sueltas = texto, inicios, largos, sueltas

    def __len__(self) -> int:
        return len(self._inicios)

    def __getitem__(self, i: Any) -> Celda:
        if i in self._sueltas:
            return self._sueltas[i]
        return self._texto[self._inicios[i] :][: self._largos[i]].tobytes().decode().strip()

    def letras(self, lote: slice) -> np.ndarray:
        """Lo mismo que `en_letras`, para un lote de celdas."""
        largos = self._largos[lote]
        ancho = _redondear(int(largos.max()))
        letras = np.lib.stride_tricks.sliding_window_view(self._texto, ancho)[self._inicios[lote]]
        letras *= np.tri(ancho + 1, ancho, -1, np.uint8).take(largos, 0)
        return letras


class Lineas(NamedTuple):
    """Un texto, dónde empieza y acaba cada línea, y dónde empieza y cuánto mide la celda de cada llana."""

    texto: np.ndarray
    saltos: np.ndarray
    llanas: np.ndarray
    inicios: np.ndarray
    largos: np.ndarray

    def linea(self, i: int) -> str:
        return self.texto[self.saltos[i] + 1 : self.saltos[i + 1] + 1].tobytes().decode()


def _comillas_en_regla(texto: np.ndarray, comillas: np.ndarray, saltos: np.ndarray, separador: bytes) -> bool:
    """Si cada par de comillas encierra una celda entera, dentro de su línea."""
    vecinas = np.concatenate([texto[comillas[::2] - 1], texto[comillas[1::2] + 1]])
    en_el_borde = np.isin(vecinas, [_SALTO, _COMILLA, *separador]).all()
    return bool(en_el_borde) and not (np.searchsorted(comillas, saltos) % 2).any()


def _posiciones(crudo: bytes, palabras: Iterable[str]) -> list[int]:
    """Dónde aparece alguna de las palabras, sin mirar mayúsculas."""
    minusculas, halladas = crudo.lower(), []
    for palabra in map(str.encode, palabras):
        posicion = -1
        while (posicion := minusculas.find(palabra, posicion + 1)) >= 0:
            halladas.append(posicion)
    return halladas


def recortar(
    crudo: bytes, separador: str, ancho: int, posicion: int, palabras: Iterable[str]
) -> Lineas | None:
    """Las líneas de un texto, o `None` si sus comillas obligan a leerlo celda a celda.

    Una línea con alguna de las `palabras` no se da por llana.
    """
    # Con un salto delante y relleno detrás, ninguna línea ni ninguna celda es un caso aparte.
    crudo = b"".join([b"\n", crudo, b"\n", bytes(_LARGO_MAXIMO)])
    texto = np.frombuffer(crudo, np.uint8)
    cortes = np.flatnonzero((texto == _SALTO) | (texto == ord(separador)) if separador else texto == _SALTO)
    if con_comillas := b'"' in crudo:
        comillas = np.flatnonzero(texto == _COMILLA)
        if not _comillas_en_regla(texto, comillas, cortes[texto[cortes] == _SALTO], separador.encode()):
            return None
        cortes = cortes[np.searchsorted(comillas, cortes) % 2 == 0]
    de_salto = np.flatnonzero(texto[cortes] == _SALTO)
    anterior = np.minimum(de_salto[:-1] + posicion, cortes.size - 2)
    inicios = cortes[anterior] + 1
    largos = cortes[anterior + 1] - inicios
    if con_comillas:
        citadas = texto[inicios] == _COMILLA
        inicios, largos = inicios + citadas, largos - 2 * citadas
    es_inicial = np.isin(np.arange(256), list(INICIALES))
    llanas = (np.diff(de_salto) == ancho) & es_inicial[texto[inicios]] & (largos <= _LARGO_MAXIMO)
    saltos = cortes[de_salto]
    llanas[np.searchsorted(saltos, _posiciones(crudo, palabras)) - 1] = False
    return Lineas(texto, saltos, llanas, inicios, largos)
