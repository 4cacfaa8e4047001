"""La credibilidad lineal: Bühlmann, con los parámetros conocidos, y Bühlmann-Straub, que los estima."""

import math
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido, advertir
from actuarial._base.inmutable import Inmutable, llamada, texto
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial.experiencia._filas import con_indice, fijo, matriz, rotulos, rotulos_de_filas, sin_redondeo
from actuarial.experiencia._mostrar import ConTabla, formato_de_montos


class Buhlmann(Inmutable):
    r"""La mejor prima lineal, $Z\bar X+(1-Z)\mu$, con $Z=m/(m+k)$ y $k=v/a$.

    Args:
        media: La media colectiva, $\mu$.
        varianza_dentro: La esperanza de la varianza del proceso, $v$, por unidad de peso.
        varianza_entre: La varianza de las medias hipotéticas, $a$.

    Attributes:
        k: El peso con que la credibilidad llega a 1/2; `inf` si los riesgos no difieren.

    Examples:
        >>> from actuarial import Buhlmann
        >>> Buhlmann(media=100, varianza_dentro=600, varianza_entre=200).k
        3.0
    """

    def __init__(self, *, media: float, varianza_dentro: float, varianza_entre: float) -> None:
        self.media = v.real("media", media)
        self.varianza_dentro = v.no_negativo("varianza_dentro", varianza_dentro)
        self.varianza_entre = v.no_negativo("varianza_entre", varianza_entre)
        self.k = self.varianza_dentro / self.varianza_entre if self.varianza_entre else math.inf

    def __repr__(self) -> str:
        return llamada(
            "Buhlmann",
            media=self.media,
            varianza_dentro=self.varianza_dentro,
            varianza_entre=self.varianza_entre,
        )

    def z(self, peso: Valores) -> Resultado:
        """El factor de credibilidad de una experiencia de `peso` años, o unidades de exposición.

        Examples:
            >>> from actuarial import Buhlmann
            >>> Buhlmann(media=100, varianza_dentro=600, varianza_entre=200).z([0, 1, 3]).tolist()
            [0.0, 0.25, 0.5]
        """
        pesos = v.finitos("peso", peso)
        v.no_negativo("peso", pesos.min(initial=0))
        return v.aplicar(lambda m: np.where(m > 0, m / (m + self.k), 0.0), pesos)

    def prima(self, media_observada: Valores, peso: Valores) -> Resultado:
        """La prima por unidad de peso de un riesgo cuya experiencia, de ese `peso`, tuvo esa media.

        Examples:
            >>> from actuarial import Buhlmann
            >>> Buhlmann(media=100, varianza_dentro=600, varianza_entre=200).prima(140, 3)
            120.0
        """
        medias, z = v.finitos("media_observada", media_observada), np.asarray(self.z(peso))
        return v.aplicar(lambda x, z: z * x + (1 - z) * self.media, medias, z)


class BuhlmannStraub(ConTabla):
    """El resultado de `buhlmann_straub`. Los arreglos tienen un elemento por riesgo.

    Attributes:
        primas: La prima de credibilidad, por unidad de peso.
        z: El factor de credibilidad.
        medias: La media ponderada de cada riesgo; la colectiva, si no tiene experiencia.
        pesos: El peso total de cada riesgo.
        riesgos: El rótulo de cada riesgo.
        media: La media colectiva.
        varianza_dentro: El estimador insesgado de la varianza dentro de un riesgo, por unidad de peso.
        varianza_entre: El estimador insesgado de la varianza entre riesgos. Puede ser negativo.
        k: El cociente de ambas varianzas; `inf` si la segunda no es positiva.

    Examples:
        >>> from actuarial import buhlmann_straub
        >>> ajuste = buhlmann_straub([[3, 5, 7], [6, 12, 9]])
        >>> round(ajuste.media, 6), ajuste.varianza_dentro
        (7.0, 6.5)
    """

    def __init__(self, riesgos: tuple[Any, ...], razones: Arreglo, pesos: Arreglo, colectiva: str) -> None:
        m, con_datos = pesos.sum(axis=1), pesos.any(axis=1)
        medias = (pesos * razones).sum(axis=1) / np.where(con_datos, m, 1)
        general, cuantos = float(m @ medias / m.sum()), int(con_datos.sum())
        de_su_media = sin_redondeo(razones - medias[:, None], razones)
        de_la_general = sin_redondeo(medias - general, medias)
        dentro = (pesos * de_su_media**2).sum() / (np.count_nonzero(pesos) - cuantos)
        entre = (m @ de_la_general**2 - (cuantos - 1) * dentro) / (m @ (m.sum() - m) / m.sum())
        modelo = Buhlmann(media=general, varianza_dentro=dentro, varianza_entre=max(entre, 0))
        self.riesgos, self.pesos, self.z, self.k = riesgos, fijo(m), fijo(modelo.z(m)), modelo.k
        self.varianza_dentro, self.varianza_entre = float(dentro), float(entre)
        self.media = general
        if colectiva == "credibilidad" and self.z.any():
            self.media = float(self.z @ medias / self.z.sum())
        self.medias = fijo(np.where(con_datos, medias, self.media))
        self.primas = fijo(self.z * medias + (1 - self.z) * self.media)

    def tabla(self) -> TablaDeResultados:
        """El peso, la media, la credibilidad y la prima de cada riesgo.

        Examples:
            >>> from actuarial import buhlmann_straub
            >>> list(buhlmann_straub([[3, 5, 7], [6, 12, 9]]).tabla())
            ['riesgo', 'peso', 'media', 'z', 'prima']
        """
        monto = formato_de_montos(np.append(self.medias, self.primas))
        return TablaDeResultados(
            {
                "riesgo": self.riesgos,
                "peso": self.pesos,
                "media": self.medias,
                "z": self.z,
                "prima": self.primas,
            },
            formatos={"peso": formato_de_montos(self.pesos), "media": monto, "z": ".4f", "prima": monto},
            titulo="Bühlmann-Straub",
        )

    def _vista(self) -> tuple[TablaDeResultados, str]:
        return self.tabla(), f"Media colectiva: {self.media:.6g}; k = {self.k:.6g}."


def _con_pesos(razones: Arreglo, pesos: Arreglo) -> tuple[Arreglo, Arreglo]:
    """Las dos matrices con la misma forma, y con 0 en ambas donde no hay experiencia."""
    if len(pesos) != len(razones):
        raise ParametroInvalido(
            f"pesos debe tener {len(razones)} filas, como razones, pero tiene {len(pesos)}."
        )
    ancho = max(razones.shape[1], pesos.shape[1])
    razones, pesos = (
        np.pad(x, [(0, 0), (0, ancho - x.shape[1])], constant_values=np.nan) for x in (razones, pesos)
    )
    for i, j in np.argwhere(np.isnan(pesos) & np.isfinite(razones)):
        raise ParametroInvalido(f"Falta pesos[{i}][{j}], aunque hay razón. Para no contarla, dale peso 0.")
    for i, j in np.argwhere(pesos < 0):
        raise v.invalido(f"pesos[{i}][{j}]", pesos[i, j], "ser mayor o igual que 0")
    cuenta = (pesos > 0) & ~np.isnan(razones)
    for i, j in np.argwhere(cuenta & np.isinf(razones)):
        raise v.invalido(f"razones[{i}][{j}]", razones[i, j], "ser un número finito")
    return np.where(cuenta, razones, 0.0), np.where(cuenta, pesos, 0.0)


@con_ayuda
def buhlmann_straub(razones: Any, pesos: Any = None, *, colectiva: str = "credibilidad") -> BuhlmannStraub:
    """Las primas de credibilidad de varios riesgos, con las varianzas estimadas de sus propios datos.

    Usa los estimadores insesgados, sin iterar. Si el de la varianza entre riesgos sale negativo, avisa,
    y todos reciben credibilidad 0 y la media ponderada.

    Args:
        razones: Una fila por riesgo, con su costo (o sus siniestros) **por unidad de peso** en cada
            periodo. Las filas pueden ser desiguales; una celda `None` o `nan` equivale a un peso 0.
            Un diccionario o un `DataFrame` conservan sus rótulos.
        pesos: La exposición de cada celda. Si falta, todas pesan 1: es el modelo de Bühlmann.
        colectiva: Con qué se promedian los riesgos para obtener la media colectiva: con su
            `"credibilidad"`, y entonces las primas reproducen el costo total observado, o, si es
            `"ponderada"`, con su peso.

    Examples:
        >>> from actuarial import buhlmann_straub, datos
        >>> buhlmann_straub(*datos.hachemeister()).primas.round().tolist()
        [2055.0, 1524.0, 1793.0, 1443.0, 1603.0]
    """
    colectiva = v.opcion("colectiva", colectiva, ("credibilidad", "ponderada"))
    razones, pesos = con_indice(razones), con_indice(pesos)
    x = matriz("razones", razones, infinito=True)  # Un costo entre una exposición nula da inf.
    x, m = _con_pesos(x, np.ones_like(x) if pesos is None else matriz("pesos", pesos))
    nombres, de_pesos = rotulos_de_filas(razones), rotulos_de_filas(pesos)
    if nombres is not None and de_pesos is not None and list(nombres) != list(de_pesos):
        raise v.invalido("El orden de pesos", list(de_pesos), f"ser el de razones, {texto(list(nombres))}")
    unas, otras = (list(getattr(tabla, "columns", [])) for tabla in (razones, pesos))
    if unas != otras and set(unas) == set(otras):
        raise v.invalido("El orden de las columnas de pesos", otras, f"ser el de razones, {texto(unas)}")
    periodos = np.count_nonzero(m, axis=1)
    if np.count_nonzero(periodos) < 2 or periodos.max() < 2:
        raise ParametroInvalido(
            "razones debe tener al menos dos riesgos (filas) con datos, y alguno con dos periodos: si no, "
            "no se pueden estimar las varianzas. Si ya las conoces, usa Buhlmann."
        )
    ajuste = BuhlmannStraub(rotulos("razones", nombres, len(x)), x, m, colectiva)
    if ajuste.varianza_entre < 0:
        advertir(
            f"La varianza entre riesgos se estimó negativa ({ajuste.varianza_entre:.6g}): los datos no "
            "muestran diferencias entre ellos, y se toma z = 0."
        )
    return ajuste
