"""Los estimadores de Kaplan-Meier y de Nelson-Aalen, con entradas tardías y empates."""

import math

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import advertir
from actuarial._base.llamadas import con_ayuda
from actuarial._base.memoria import perezoso
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo, Resultado, Valores
from actuarial.aplicaciones._informe import Informe
from actuarial.aplicaciones._muestra import agrupar, cuantos_antes
from actuarial.aplicaciones._registros import Registros, registros
from actuarial.probabilidad import Discreta, Distribucion


def cuantil_bilateral(nivel: float) -> float:
    """El z de un intervalo de confianza normal: 1.96 para 0.95."""
    return float(-special.ndtri((1 - v.probabilidad("nivel", nivel, cero=False, uno=False)) / 2))


class KaplanMeier(Informe):
    r"""El resultado de `kaplan_meier`. Se imprime como tabla, con una fila por tiempo con eventos.

    Después de la última salida no hay datos. Si queda alguien vivo, los métodos repiten allí su último
    valor y emiten un `AvisoDePrecision`.

    Attributes:
        tiempos: Los tiempos $t_j$ en que hubo algún evento, en orden.
        en_riesgo: Cuántos estaban en observación en cada uno, $r_j$.
        eventos: Cuántos eventos hubo en cada uno, $d_j$.
        primero: La primera entrada; 0 si no se dieron.
        ultimo: La última salida, con evento o sin él.

    Examples:
        >>> from actuarial import kaplan_meier
        >>> print(kaplan_meier([1, 2, 2, 3, 5], [1, 1, 0, 1, 0]))
        t  en_riesgo  eventos      sf   error
        1          5        1  0.8000  0.1789
        2          4        1  0.6000  0.2191
        3          2        1  0.3000  0.2387
    """

    def __init__(self, filas: Registros) -> None:
        self.tiempos, eventos = agrupar(filas.salidas[filas.eventos], filas.veces[filas.eventos])
        entraron = cuantos_antes(filas.entradas, filas.veces, self.tiempos)
        en_riesgo = entraron - cuantos_antes(filas.salidas, filas.veces, self.tiempos)
        self.eventos, self.en_riesgo = eventos.astype(np.int64), en_riesgo.astype(np.int64)
        self.primero, self.ultimo = max(float(filas.entradas.min()), 0.0), float(filas.salidas.max())
        for arreglo in (self.tiempos, self.eventos, self.en_riesgo):
            arreglo.flags.writeable = False
        # Cada escalera empieza con su valor antes del primer evento.
        siguen = en_riesgo - eventos
        self._supervivencia = np.cumprod(np.append(1, siguen / en_riesgo))
        with np.errstate(divide="ignore"):
            self._greenwood = np.cumsum(np.append(0, eventos / (en_riesgo * siguen)))
        self._acumulada = np.cumsum(np.append(0, eventos / en_riesgo))
        self._varianza_acumulada = np.cumsum(np.append(0, eventos / en_riesgo**2))

    def _escalon(self, t: Valores) -> Arreglo:
        """Cuántos tiempos con eventos hay hasta cada t, inclusive."""
        t = v.arreglo("t", t)
        if self._supervivencia[-1] > 0 and (t > self.ultimo).any():
            causa = f"La última salida es en {texto(self.ultimo)}: de después, los datos no dicen nada."
            advertir(f"{causa} En {texto(t.max())} se repite el último valor.")
        return np.asarray(np.searchsorted(self.tiempos, t, side="right"))

    def _error(self, j: Arreglo) -> Arreglo:
        s = self._supervivencia[j]
        return s * np.sqrt(np.where(s > 0, self._greenwood[j], 0))

    def sf(self, t: Valores) -> Resultado:
        r"""La supervivencia estimada, $\hat S(t)=\prod_{t_j\le t}(1-d_j/r_j)$.

        Examples:
            >>> from actuarial import kaplan_meier
            >>> kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0]).sf([0.5, 1, 3]).tolist()
            [1.0, 0.75, 0.375]
        """
        return v.aplicar(self._supervivencia.take, self._escalon(t))

    def error(self, t: Valores) -> Resultado:
        r"""El error estándar de Greenwood, $\hat S(t)\sqrt{\sum_{t_j\le t}d_j/(r_j(r_j-d_j))}$.

        Vale 0 donde $\hat S$ es 0 o 1. Eso no es certeza: allí la aproximación no sirve.

        Examples:
            >>> from actuarial import kaplan_meier
            >>> print(f"{kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0]).error(1):.4f}")
            0.2165
        """
        return v.aplicar(self._error, self._escalon(t))

    def intervalo(
        self, t: Valores, nivel: float = 0.95, *, metodo: str = "log-log"
    ) -> tuple[Resultado, Resultado]:
        r"""Los extremos de un intervalo de confianza para $S(t)$, válido para cada $t$ por separado.

        Args:
            t: Uno o varios tiempos.
            nivel: La confianza.
            metodo: La escala en que se usa la aproximación normal. `"log-log"`, la de $\ln(-\ln S)$, nunca
                se sale de $[0,1]$. `"lineal"` es $\hat S\pm z\,\text{e.e.}$, y `"log"`, el de R; ambos se
                recortan a $[0,1]$.

        Examples:
            >>> from actuarial import kaplan_meier
            >>> print("{:.3f} {:.3f}".format(*kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0]).intervalo(1)))
            0.128 0.961
        """
        z, j = cuantil_bilateral(nivel), self._escalon(t)
        metodo = v.opcion("metodo", metodo, ("log-log", "lineal", "log"))

        def extremo(j: Arreglo, signo: int) -> Arreglo:
            s, margen = self._supervivencia[j], signo * z * np.sqrt(self._greenwood[j])
            if metodo == "log-log":
                cota = s ** np.exp(margen / np.log(s))
            else:
                cota = s * (np.exp(margen) if metodo == "log" else 1 + margen)
            return np.where((s > 0) & (s < 1), np.clip(cota, 0, 1), s)

        return v.aplicar(lambda j: extremo(j, -1), j), v.aplicar(lambda j: extremo(j, 1), j)

    def nelson_aalen(self, t: Valores) -> Resultado:
        r"""La fuerza acumulada estimada, $\hat H(t)=\sum_{t_j\le t}d_j/r_j$.

        $e^{-\hat H(t)}$ es otro estimador de $S(t)$, nunca menor que el de Kaplan-Meier.

        Examples:
            >>> from actuarial import kaplan_meier
            >>> kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0]).nelson_aalen(3)
            0.75
        """
        return v.aplicar(self._acumulada.take, self._escalon(t))

    def error_de_nelson_aalen(self, t: Valores) -> Resultado:
        r"""El error estándar de $\hat H(t)$ según Aalen, $\sqrt{\sum_{t_j\le t}d_j/r_j^2}$.

        Examples:
            >>> from actuarial import kaplan_meier
            >>> kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0]).error_de_nelson_aalen(1)
            0.25
        """
        return v.aplicar(lambda j: np.sqrt(self._varianza_acumulada[j]), self._escalon(t))

    def intervalo_de_nelson_aalen(
        self, t: Valores, nivel: float = 0.95, *, metodo: str = "log"
    ) -> tuple[Resultado, Resultado]:
        r"""Los extremos de un intervalo de confianza para la fuerza acumulada.

        Args:
            t: Uno o varios tiempos.
            nivel: La confianza.
            metodo: `"log"` es $\hat H\exp(\pm z\,\text{e.e.}/\hat H)$; `"lineal"`,
                $\hat H\pm z\,\text{e.e.}$, recortado en 0.

        Examples:
            >>> from actuarial import kaplan_meier
            >>> curva = kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0])
            >>> print("{:.3f} {:.3f}".format(*curva.intervalo_de_nelson_aalen(1)))
            0.035 1.775
        """
        z, j = cuantil_bilateral(nivel), self._escalon(t)
        metodo = v.opcion("metodo", metodo, ("log", "lineal"))

        def extremo(j: Arreglo, signo: int) -> Arreglo:
            h, margen = self._acumulada[j], signo * z * np.sqrt(self._varianza_acumulada[j])
            return np.where(
                h > 0, h * np.exp(margen / h) if metodo == "log" else np.maximum(h + margen, 0), 0
            )

        return v.aplicar(lambda j: extremo(j, -1), j), v.aplicar(lambda j: extremo(j, 1), j)

    @perezoso
    def distribucion(self) -> Distribucion:
        r"""La distribución estimada de $X\wedge\text{ultimo}$: el resto de $\hat S$ va al final.

        Examples:
            >>> from actuarial import kaplan_meier
            >>> print(f"{kaplan_meier([1, 2, 3, 4], [1, 0, 1, 0]).distribucion.mean():.3f}")
            2.875
        """
        saltos = np.append(self._supervivencia[:-1] * self.eventos / self.en_riesgo, self._supervivencia[-1])
        valores, probabilidades = agrupar(np.append(self.tiempos, self.ultimo), saltos)
        # La división solo quita el redondeo que acumula un producto de muchos factores.
        return Discreta(valores, probabilidades / math.fsum(probabilidades))

    def columnas(self) -> dict[str, Arreglo]:
        """Las columnas por nombre, listas para `pandas.DataFrame`.

        Examples:
            >>> from actuarial import kaplan_meier
            >>> list(kaplan_meier([1, 2], [1, 0]).columnas())
            ['t', 'en_riesgo', 'eventos', 'sf', 'error', 'nelson_aalen']
        """
        t = self.tiempos
        return {
            "t": t,
            "en_riesgo": self.en_riesgo,
            "eventos": self.eventos,
            "sf": self.sf(t),
            "error": self.error(t),
            "nelson_aalen": self.nelson_aalen(t),
        }

    def _tabla(self) -> TablaDeResultados:
        columnas = dict(list(self.columnas().items())[:5])
        return TablaDeResultados(columnas, formatos={"sf": ".4f", "error": ".4f"})


def _avisar_de_un_hueco(filas: Registros) -> None:
    """Si en un tramo no hay nadie en riesgo, los datos no enlazan lo de antes con lo de después."""
    entradas, salidas = np.sort(filas.entradas), np.sort(filas.salidas)
    if (huecos := np.flatnonzero(entradas[1:] > salidas[:-1])).size:
        desde, hasta = texto(salidas[huecos[0]]), texto(entradas[huecos[0] + 1])
        causa = f"Nadie está en riesgo entre {desde} y {hasta}. Estima lo que sigue con desde={hasta}."
        advertir(causa)


@con_ayuda
def kaplan_meier(
    salidas: Valores,
    eventos: Valores,
    *,
    entradas: Valores = None,
    frecuencias: Valores = None,
    desde: float | None = None,
) -> KaplanMeier:
    r"""Estima la supervivencia sin suponer ninguna familia, con datos censurados y truncados.

    Una fila está en riesgo en $t$ si $\text{entrada}<t\le\text{salida}$: quien sale censurado en el instante
    de un evento cuenta, y quien entra en ese instante, no. Con entradas tardías se estima la supervivencia
    de quien llega vivo a la menor de ellas. El costo es el de ordenar los registros.

    Sirve igual para montos: la entrada es el deducible; la salida, la pérdida, y el evento, que no llegó
    al límite.

    Args:
        salidas: La edad o el tiempo en que acaba cada observación.
        eventos: 1 o `True` si acaba por el evento (la muerte); 0 o `False` si queda censurada.
        entradas: Cuándo empieza cada una. Si falta, todas se observan desde el principio.
        frecuencias: Cuántos individuos representa cada fila.
        desde: Estima la supervivencia de quien llega vivo a este tiempo. Úsalo si al principio hay tan
            pocos en riesgo que una sola muerte hunde toda la curva.

    Raises:
        ParametroInvalido: Si una fila es imposible, como una salida anterior a su entrada. Dice cuál.
        NoExiste: Si todas las filas están censuradas.

    Examples:
        >>> from actuarial import kaplan_meier
        >>> curva = kaplan_meier([62, 63, 65, 66], [1, 0, 1, 0], entradas=[60, 60, 61, 64])
        >>> print(f"{curva.sf(65):.4f}")
        0.3333
    """
    filas = registros(entradas, salidas, eventos, frecuencias)
    if desde is not None:
        if (desde := v.real("desde", desde)) >= filas.salidas.max():
            raise v.invalido("desde", desde, f"ser menor que la última salida, {texto(filas.salidas.max())}")
        filas = filas.donde(filas.salidas > desde)
        filas = filas._replace(entradas=np.maximum(filas.entradas, desde))
    filas.exigir_un_evento()
    _avisar_de_un_hueco(filas)
    curva = KaplanMeier(filas)
    if (agotados := curva.tiempos[(curva.eventos == curva.en_riesgo) & (curva.tiempos < curva.ultimo)]).size:
        t = texto(agotados[0])
        causa = f"En {t} mueren todos los que están en riesgo y la curva cae a 0, aunque después entran más."
        advertir(f"{causa} Estima lo que sigue con desde={t}.")
    return curva
