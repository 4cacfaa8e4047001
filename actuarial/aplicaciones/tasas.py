"""De registros individuales a la exposición, las muertes y las tasas brutas de cada edad."""

import numpy as np
from scipy import special

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.textos import texto
from actuarial._base.tipos import Arreglo, Valores
from actuarial.aplicaciones._informe import Informe
from actuarial.aplicaciones._registros import Registros, registros

#: Con más filas que estas, las salidas no son edades en años: serán días, fechas o montos.
_MAXIMO_DE_EDADES = 10_000


class TasasBrutas(Informe):
    r"""El resultado de `tasas_brutas`. Cada arreglo tiene un valor por edad, y se imprime como tabla.

    Attributes:
        edades: La edad entera $x$ con que empieza cada año, $(x,x+1]$.
        muertes: Los eventos de ese año de edad, $d_x$.
        exposicion: Los años vividos en observación dentro de él: la exposición central, $E_x^c$.
        exposicion_inicial: La exposición actuarial, $E_x$: quien muere cuenta hasta cumplir $x+1$.
        mx: La tasa central, $d_x/E_x^c$.
        errores: Su error estándar, $\sqrt{d_x}/E_x^c$. Con pocas muertes, usa `intervalo`.
        qx: La probabilidad de muerte con fuerza constante, $1-e^{-m_x}$.
        qx_actuarial: El estimador actuarial, $d_x/E_x$. Con poca exposición puede pasar de 1.

    Examples:
        >>> from actuarial import tasas_brutas
        >>> print(tasas_brutas([60, 60.5, 61], [62, 61.5, 62], [0, 1, 0]))
        edad  muertes  exposicion       mx       qx
          60        0        1.50  0.00000  0.00000
          61        1        2.50  0.40000  0.32968
    """

    def __init__(self, edades: Arreglo, muertes: Arreglo, exposicion: Arreglo, inicial: Arreglo) -> None:
        self.edades, self.muertes = edades, muertes.astype(np.int64)
        self.exposicion, self.exposicion_inicial = exposicion, inicial
        with np.errstate(invalid="ignore"):  # Una edad vacía queda en NaN.
            self.mx, self.errores = muertes / exposicion, np.sqrt(muertes) / exposicion
            self.qx, self.qx_actuarial = -np.expm1(-self.mx), muertes / inicial
        for arreglo in vars(self).values():
            arreglo.flags.writeable = False

    def intervalo(self, nivel: float = 0.95) -> tuple[Arreglo, Arreglo]:
        """Los extremos del intervalo de confianza de cada tasa central, si las muertes son de Poisson.

        Es el intervalo exacto de Garwood, que sirve también en una edad sin muertes.

        Examples:
            >>> from actuarial import tasas_brutas
            >>> tasas = tasas_brutas(60, [61, 61.5], [0, 1], frecuencias=[999, 1])
            >>> inferior, superior = tasas.intervalo()
            >>> print(f"{inferior[0]:.4f} {superior[0]:.4f}")
            0.0000 0.0037
        """
        cola = (1 - v.probabilidad("nivel", nivel, cero=False, uno=False)) / 2
        inferior = np.where(self.muertes > 0, special.gammaincinv(np.maximum(self.muertes, 1), cola), 0)
        superior = special.gammainccinv(self.muertes + 1, cola)
        with np.errstate(divide="ignore"):
            return inferior / np.where(self.muertes > 0, self.exposicion, 1), superior / self.exposicion

    def columnas(self) -> dict[str, Arreglo]:
        """Las columnas por nombre, listas para `pandas.DataFrame`.

        Examples:
            >>> from actuarial import tasas_brutas
            >>> list(tasas_brutas([60], [60.5], [1]).columnas())
            ['edad', 'muertes', 'exposicion', 'mx', 'qx', 'error', 'exposicion_inicial', 'qx_actuarial']
        """
        return {
            "edad": self.edades,
            "muertes": self.muertes,
            "exposicion": self.exposicion,
            "mx": self.mx,
            "qx": self.qx,
            "error": self.errores,
            "exposicion_inicial": self.exposicion_inicial,
            "qx_actuarial": self.qx_actuarial,
        }

    def _tabla(self) -> TablaDeResultados:
        columnas = dict(list(self.columnas().items())[:5])
        return TablaDeResultados(columnas, formatos={"exposicion": ".2f", "mx": ".5f", "qx": ".5f"})


def _por_edad(filas: Registros, primera: int, cuantas: int) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Las muertes y las dos exposiciones de cada edad, en una pasada y sin una fila por persona y año."""

    def sumar(edades: Arreglo, pesos: Arreglo) -> Arreglo:
        return np.bincount((edades - primera).astype(np.intp), pesos * filas.veces, cuantas + 1)[:cuantas]

    # Quien sale justo al cumplir x + 1 sale del año de edad x.
    al_entrar, al_salir = np.floor(filas.entradas), np.ceil(filas.salidas) - 1
    cumple = al_salir > al_entrar
    primer_anio = np.minimum(filas.salidas, al_entrar + 1) - filas.entradas
    ultimo_anio = np.where(cumple, filas.salidas - al_salir, 0)
    anios_enteros = np.cumsum(sumar(al_entrar + 1, cumple) - sumar(al_salir, cumple))
    exposicion = sumar(al_entrar, primer_anio) + anios_enteros + sumar(al_salir, ultimo_anio)
    tras_morir = sumar(al_salir, filas.eventos * (al_salir + 1 - filas.salidas))
    return sumar(al_salir, filas.eventos), exposicion, exposicion + tras_morir


@con_ayuda
def tasas_brutas(
    entradas: Valores,
    salidas: Valores,
    eventos: Valores,
    *,
    frecuencias: Valores = None,
    desde: int | None = None,
    hasta: int | None = None,
    admitir_vacias: bool = False,
) -> TasasBrutas:
    r"""Cuenta, para cada edad entera, las muertes y el tiempo expuesto, y estima con ellos las tasas.

    El año de edad $x$ es $(x,x+1]$: una muerte a la edad exacta 62 cuenta en la edad 61, donde esa persona
    estuvo expuesta. Por eso hacen falta edades exactas, con decimales, y no años cumplidos. El tiempo y la
    memoria crecen en proporción al número de registros.

    Args:
        entradas: La edad exacta a la que empieza a observarse cada persona.
        salidas: La edad exacta a la que deja de observarse.
        eventos: 1 o `True` si sale por muerte; 0 o `False` si sale viva.
        frecuencias: Cuántas personas representa cada fila.
        desde: La primera edad de la tabla; si falta, la primera con exposición.
        hasta: La última, inclusive; si falta, la última con exposición.
        admitir_vacias: Si una edad sin exposición da tasas NaN, en vez de un error. `graduar` las rellena.

    Raises:
        ParametroInvalido: Si una fila es imposible, como una salida anterior a su entrada. Dice cuál.
        NoExiste: Si en alguna edad no hay nadie expuesto, y dice en cuál; o si todas las filas están
            censuradas. Una edad sin muertes sí vale: su tasa es 0.

    Examples:
        >>> from actuarial import tasas_brutas
        >>> tasas = tasas_brutas([60, 60.5, 61], [62, 61.5, 62], [0, 1, 0])
        >>> tasas.exposicion.tolist(), tasas.mx.tolist()
        ([1.5, 2.5], [0.0, 0.4])
    """
    filas = registros(v.arreglo("entradas", entradas), salidas, eventos, frecuencias)
    filas.exigir_un_evento()
    primera = int(filas.entradas.min()) if desde is None else v.entero("desde", desde)
    ultima = int(np.ceil(filas.salidas.max())) - 1 if hasta is None else v.entero("hasta", hasta)
    if ultima < primera:
        raise ParametroInvalido(f"No hay ninguna edad de {primera} a {ultima}. Revisa desde y hasta.")
    if ultima - primera >= _MAXIMO_DE_EDADES:
        raise ParametroInvalido(f"Las edades irían de {primera} a {texto(ultima)}. Escríbelas en años.")
    recortadas = Registros(
        np.maximum(filas.entradas, primera),
        np.minimum(filas.salidas, ultima + 1),
        filas.eventos & (filas.salidas <= ultima + 1),
        filas.veces,
    )
    recortadas = recortadas.donde(recortadas.salidas > recortadas.entradas)
    edades = np.arange(primera, ultima + 1)
    muertes, exposicion, inicial = _por_edad(recortadas, primera, edades.size)
    if (vacias := edades[exposicion == 0]).size and not admitir_vacias:
        raise NoExiste(
            f"Nadie está expuesto a la edad {vacias[0]} (hay {vacias.size} así, de {edades.size}), y su tasa "
            "no existe. Acota las edades con desde y hasta, o pon admitir_vacias=True."
        )
    return TasasBrutas(edades, muertes, exposicion, inicial)
