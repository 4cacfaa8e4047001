"""Los símbolos que imprime la biblioteca y que no existen en cp1252, la codificación habitual de Windows."""

import sys

_SUSTITUTOS = {"∅": "Ø", "ΔAIC": "dif. AIC"}


def imprimible(simbolo: str) -> str:
    """El símbolo, o su sustituto si la salida estándar no puede escribirlo."""
    codificacion = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        simbolo.encode(codificacion)
    except UnicodeEncodeError:
        return _SUSTITUTOS[simbolo]
    return simbolo
