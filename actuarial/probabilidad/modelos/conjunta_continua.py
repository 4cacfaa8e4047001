"""Dos variables con densidad conjunta."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import NoExiste, ParametroInvalido, avisar
from actuarial._base.inmutable import llamada, texto
from actuarial._base.memoria import recordado
from actuarial._base.tipos import TOL_AGREGADO, TOL_CUADRATURA, Arreglo, Funcion, Resultado, Valores
from actuarial._base.umbrales import CANCELACION
from actuarial._numerico.cuadratura import MINIMO_FIABLE, Estimacion
from actuarial._numerico.tramos import Primitiva
from actuarial.probabilidad.continua import MAXIMO_DESVIO_DEL_TOTAL
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.probabilidad.modelos._de_dos import FuncionDeDos
from actuarial.probabilidad.modelos._funciones import DeVarias, de_varias
from actuarial.probabilidad.modelos._lotes import (
    ERROR,
    MAGNITUD,
    MASA,
    REMOTO,
    VALOR,
    Intervalos,
    integrar_tramos,
)
from actuarial.probabilidad.modelos._marginal import DeUnaVariable, Interpolada
from actuarial.probabilidad.modelos._region import Region
from actuarial.probabilidad.modelos.conjunta import Conjunta

Limite: TypeAlias = float | Callable[[Any], Any]
#: Recibe x, y, y la sección a la que pertenece cada punto.
_PorSeccion: TypeAlias = Callable[[Arreglo, Arreglo, Arreglo], Arreglo]

_TOL_INTERIOR, _TOL_EXTERIOR = 1e-13, 1e-12
#: Dos mallas iniciales sin nodos comunes: lo que una no ve, suele verlo la otra.
_MALLAS = (2, 7)
_CONSEJO = "Si el integrando salta en el borde de una región, descríbela con los límites del soporte."
_CONSTANTE = (
    "Tu función vale lo mismo en todos los puntos evaluados. El resultado es correcto si es constante en el "
    "soporte, pero no si cambia en una región muy angosta; la probabilidad de un rectángulo sale de cdf."
)
#: Una densidad menor está a punto de leerse como 0.
_REMOTA = 1e-270
#: La tolerancia con que se compara la densidad con el producto de las marginales, y en qué colas.
_TOL_INDEPENDENCIA, _COLAS = 1e-8, np.geomspace(1.1e-9, 1.1e-3, 13)


class ConjuntaContinua(Conjunta):
    r"""La distribución de dos variables, `x` e `y`, dada por su densidad conjunta.

    El soporte se escribe como los límites de una integral doble. Los de una variable son números,
    quizá infinitos; los de la otra pueden ser funciones de la primera. El triángulo $0<y<x<1$ es
    `x=(0, 1), y=(0, lambda x: x)`, o bien `x=(lambda y: y, 1), y=(0, 1)`.

    Todo se calcula por cuadratura adaptativa anidada, con tolerancia relativa 1e-9. Cada integral
    comprueba que ha encontrado toda la masa, y las de una función tuya se repiten con otra malla. Si
    no se alcanza la tolerancia, o si la integral parece diverger, hay un `AvisoDePrecision`. Las
    funciones escritas con NumPy son decenas de veces más rápidas que las que usan `math` o un `if`.

    Una región interior más angosta que una centésima del rango (si este es infinito, que una quinta
    parte de su distancia al extremo finito, o al 0) puede caer entre los puntos evaluados. Por eso
    también se avisa si tu función, o tu condición, vale lo mismo en todos ellos. Si además cambia en
    otra región más ancha, la angosta puede pasar inadvertida.

    Args:
        densidad: $f(x,y)$. Debe integrar 1 en el soporte: no se reescala.
        x: Los límites inferior y superior de $X$.
        y: Los límites inferior y superior de $Y$.

    Examples:
        >>> from actuarial import ConjuntaContinua
        >>> XY = ConjuntaContinua(lambda x, y: 8 * x * y, x=(0, 1), y=(0, lambda x: x))
        >>> round(XY.covarianza(), 6), round(XY.marginal("y").pdf(0.5), 6)
        (0.017778, 1.5)
    """

    def __init__(
        self, densidad: Callable[[Any, Any], Any], *, x: tuple[Limite, Limite], y: tuple[Limite, Limite]
    ) -> None:
        self._funcion, self._region = de_varias("densidad", densidad), Region(x, y)
        self.densidad, self.x, self.y, self.nombres = densidad, tuple(x), tuple(y), ("x", "y")
        self._partes = self._elegir_malla()

    def _elegir_malla(self) -> int:
        """La malla inicial más gruesa con la que la densidad integra 1."""
        masas = []
        for partes in (1, *_MALLAS):
            filas = self._doble(lambda x, y: np.ones(x.size), partes)
            masas.append(float(filas[MASA]))
            if (desvio := abs(filas[MASA] - 1)) <= TOL_CUADRATURA:
                break
        else:
            if not desvio <= min(10 * (filas[ERROR] + abs(masas[-1] - masas[-2])), MAXIMO_DESVIO_DEL_TOTAL):
                raise ParametroInvalido(
                    f"densidad debe integrar 1 en su soporte, pero integra {filas[MASA]:.10g}. Revisa su "
                    "constante y los límites; si es un pico muy estrecho, ajústalos a su alrededor."
                )
        avisar("La integral de la densidad", max(desvio, filas[ERROR]), TOL_CUADRATURA, _CONSEJO)
        return partes

    def __repr__(self) -> str:
        return llamada("ConjuntaContinua", self.densidad, x=self.x, y=self.y)

    def pdf(self, x: Valores, y: Valores) -> Resultado:
        """La densidad conjunta; vale 0 fuera del soporte.

        Examples:
            >>> from actuarial import ConjuntaContinua
            >>> ConjuntaContinua(lambda x, y: 2, x=(0, 1), y=(0, lambda x: x)).pdf(0.5, [0.2, 0.8]).tolist()
            [2.0, 0.0]
        """
        return v.aplicar(self._pdf, v.arreglo("x", x), v.arreglo("y", y))

    def ley(self, g: Callable[[Any, Any], Any]) -> Distribucion:
        r"""La distribución de $g(X,Y)$: una suma, un cociente, un máximo, un pago con deducible…

        Cada probabilidad es una integral doble, y cada cuantil, unas diez; la tolerancia es 1e-6.
        Con la variable de límites numéricos fija, `g` puede cambiar de sentido una o dos veces, como
        $|x-y|$. Una región en que es constante da un átomo, si abarca más de una milésima del soporte.

        Examples:
            >>> from actuarial import ConjuntaContinua
            >>> XY = ConjuntaContinua(lambda x, y: 1, x=(0, 1), y=(0, 1))
            >>> S = XY.ley(lambda x, y: x + y)
            >>> round(S.cdf(0.5), 6), round(S.pdf(1.5), 6)
            (0.125, 0.5)
        """
        return FuncionDeDos(self, de_varias("g", g), llamada(f"{self!r}.ley", g))

    def _pdf(self, x: Arreglo, y: Arreglo) -> Arreglo:
        dentro, f = self._region.contiene(x, y), np.zeros(x.size)
        f[dentro] = np.fmax(self._funcion(x[dentro], y[dentro]), 0)
        return f

    def _densidad_revisada(self, x: Arreglo, y: Arreglo) -> Arreglo:
        """Donde la fórmula se desborda cuenta como 0; si allí había masa, faltará en el total."""
        f = self._funcion(x, y)
        finita = np.isfinite(f)
        if (negativa := finita & (f < -TOL_CUADRATURA * f.max(initial=0, where=finita))).any():
            # Solo cuenta si pesa más que el redondeo de la fórmula junto a un borde.
            i = np.where(negativa, f * np.abs(x * y), 0).argmin()
            if f[i] * abs(x[i] * y[i]) < -TOL_CUADRATURA:
                raise ParametroInvalido(
                    f"densidad no puede ser negativa, pero vale {f[i]:.6g} en ({x[i]:.6g}, {y[i]:.6g})."
                )
        return np.where(finita & (f > MINIMO_FIABLE), f, 0.0)

    def _secciones(
        self, eje: int, t: Arreglo, g: _PorSeccion | None, partes: int, hasta: float = math.inf
    ) -> Arreglo:
        """Las integrales de g·f respecto de la otra variable, con la del `eje` fija en cada `t`."""
        fila, a, b = self._region.secciones(eje, t)
        return self._en_tramos(eje, t, Intervalos(fila, a, np.minimum(b, hasta)), g, partes)

    def _en_tramos(
        self, eje: int, t: Arreglo, tramos: Intervalos, g: _PorSeccion | None, partes: int
    ) -> Arreglo:
        """Como `_secciones`, solo en unos tramos de cada sección."""

        def integrando(u: Arreglo, fila: Arreglo) -> Arreglo:
            x, y = (u, t[fila]) if eje else (t[fila], u)
            filas = np.zeros((5, u.size))
            filas[MASA] = filas[VALOR] = f = self._densidad_revisada(x, y)
            if g is not None:
                hay = f > 0
                filas[VALOR, hay] *= g(x[hay], y[hay], fila[hay])
            np.abs(filas[VALOR], out=filas[MAGNITUD])
            np.copyto(filas[REMOTO], filas[MAGNITUD], where=f < _REMOTA)
            return filas

        return integrar_tramos(integrando, tramos, t.size, _TOL_INTERIOR, partes)

    def _a_lo_largo(self, secciones: Funcion, bordes: Valores, partes: int) -> Arreglo:
        bordes = np.asarray(bordes, dtype=float)
        tramos = Intervalos(np.zeros(bordes.size - 1, dtype=int), bordes[:-1], bordes[1:])
        return integrar_tramos(lambda t, _: secciones(t), tramos, 1, _TOL_EXTERIOR, partes)[:, 0]

    def _doble(self, g: DeVarias, partes: int) -> Arreglo:
        eje = self._region.exterior
        return self._a_lo_largo(
            lambda t: self._secciones(eje, t, lambda x, y, _: g(x, y), partes),
            self._region.extremos(eje),
            partes,
        )

    @staticmethod
    def _dudosa(filas: Arreglo) -> bool:
        """Si pesa lo que hay donde la densidad está por redondearse a 0: así se ve una divergencia."""
        return not filas[REMOTO] <= TOL_CUADRATURA * filas[MAGNITUD] < math.inf

    def _comprobar(self, filas: Arreglo, cantidad: str, masa: float = 1.0) -> float:
        valor, magnitud = float(filas[VALOR]), float(filas[MAGNITUD])
        if math.isnan(valor):
            raise NoExiste(
                f"{cantidad} no existe: es inf - inf, o la función no está definida en todo el soporte."
            )
        if self._dudosa(filas):
            avisar(cantidad, math.inf, TOL_CUADRATURA, "La integral diverge o converge muy despacio.")
        else:
            error = Estimacion(valor, float(filas[ERROR]), 10 * magnitud).relativo + abs(filas[MASA] - masa)
            avisar(cantidad, error, TOL_CUADRATURA)
        return valor

    def _del_usuario(self, nombre: str, g: Callable[..., Any]) -> DeVarias:
        return de_varias(nombre, g)

    def _esperar(self, g: DeVarias, cantidad: str) -> float:
        return self._comprobar(self._doble(g, self._partes), cantidad)

    def _esperar_del_usuario(self, g: DeVarias, cantidad: str) -> float:
        vistos: set[float] = set()

        def vigilada(x: Arreglo, y: Arreglo) -> Arreglo:
            if (valores := g(x, y)).size and len(vistos) < 2:
                vistos.update((valores.min(), valores.max()))
            return valores

        gruesa, fina = (self._doble(vigilada, partes) for partes in _MALLAS)
        if len(vistos) == 1:
            avisar(cantidad, math.inf, TOL_CUADRATURA, _CONSTANTE)
        with np.errstate(invalid="ignore"):
            fina[ERROR] += abs(fina[VALOR] - gruesa[VALOR])
        return self._comprobar(fina, cantidad)

    def _media(self, i: int) -> float:
        filas = self._doble(lambda *x: x[i], self._partes)
        if self._dudosa(filas) and not self._marginal(i)._tiene_momento(1):
            return self._marginal(i).mean()
        return self._comprobar(filas, "La media")

    def _covarianza(self, i: int, j: int) -> float:
        a, b = self._centro(i), self._centro(j)
        filas = self._doble(lambda *x: (x[i] - a) * (x[j] - b), self._partes)
        if i == j and self._dudosa(filas) and not self._marginal(i)._tiene_momento(2):
            return self._marginal(i).var()
        return self._comprobar(filas, "La covarianza")

    def _mgf(self, t: Arreglo) -> float:
        def exponencial(x: Arreglo, y: Arreglo) -> Arreglo:
            return np.exp(t[0] * x + t[1] * y)

        filas = self._doble(exponencial, self._partes)
        if self._dudosa(filas):
            if not t.all():
                return self._marginal(i := int(t[0] == 0)).mgf(t[i])
            if not self._decae(exponencial):
                filas[VALOR] = math.inf
        return self._comprobar(filas, "La FGM")

    def _decae(self, g: DeVarias) -> bool:
        """Si g·f pesa menos en la franja donde f ronda exp(−560) que en la de exp(−460)."""

        def franja(nivel: float) -> float:
            def con_peso(x: Arreglo, y: Arreglo) -> Arreglo:
                return g(x, y) * np.exp(-(((np.log(self._funcion(x, y)) + nivel) / 20) ** 2))

            return float(self._doble(con_peso, self._partes)[VALOR])

        return franja(560) < (1 - TOL_AGREGADO) * franja(460)

    def _cdf(self, punto: Arreglo) -> float:
        eje = self._region.exterior
        bordes = np.minimum(self._region.cruces(punto[[1 - eje]])[0], punto[eje])
        filas = self._a_lo_largo(
            lambda t: self._secciones(eje, t, None, self._partes, punto[1 - eje]), bordes, self._partes
        )
        return self._comprobar(filas, "cdf", masa=filas[MASA])

    def _densidad_marginal(self, i: int, t: Arreglo) -> Arreglo:
        filas = self._secciones(i, t, None, self._partes)
        return np.where(filas[REMOTO] > CANCELACION * filas[MASA], 0.0, filas[MASA])

    def _error_de_la_marginal(self, i: int, t: Arreglo) -> Arreglo:
        filas = self._secciones(i, t, None, _MALLAS[1])
        error = filas[ERROR] + np.abs(filas[MASA] - self._marginal(i)._nucleo.pdf(t))
        return error / np.maximum(filas[MASA], _REMOTA / TOL_CUADRATURA**2)

    @recordado
    def _marginal(self, i: int) -> DeUnaVariable:
        origen, soporte = f"{self!r}.marginal({self.nombres[i]!r})", self._region.extremos(i)
        tabla = Interpolada(partial(self._densidad_marginal, i), *soporte)
        try:
            return DeUnaVariable(origen, tabla, soporte, error=partial(self._error_de_la_marginal, i))
        except ParametroInvalido as causa:
            raise ParametroInvalido(
                f"La marginal de {self.nombres[i]} no se pudo integrar con precisión. {_CONSEJO}"
            ) from causa

    def _centro_y_escala(self, i: int) -> tuple[float, float]:
        """Un valor típico de una variable y su dispersión."""
        a, b = self._region.extremos(i)
        return ((a + b) / 2, b - a) if math.isfinite(b - a) else self._marginal(i)._nucleo.centro_y_escala

    def _corte(self, i: int, fijo: float, tramos: Intervalos, total: float, u: Arreglo) -> Arreglo:
        """La densidad entre `total`, con la variable i libre y la otra fija."""
        libre, otra = np.atleast_1d(u), np.full(np.size(u), fijo)
        f = self._funcion(otra, libre) if i else self._funcion(libre, otra)
        dentro = ((libre[:, None] >= tramos.a) & (libre[:, None] <= tramos.b)).any(axis=1)
        return np.where(dentro, np.fmax(f, 0), 0.0).reshape(np.shape(u)) / total

    def _condicional(self, i: int, valores: dict[int, float]) -> DeUnaVariable:
        fijo = valores[1 - i]
        _, a, b = tramos = self._region.secciones(1 - i, np.array([fijo]))
        condicion, bordes = f"{self.nombres[1 - i]}={texto(fijo)}", np.r_[a, b]
        quiebres, corte = bordes[np.isfinite(bordes)], partial(self._corte, i, fijo, tramos)
        with np.errstate(all="ignore"):
            total = Primitiva(partial(corte, 1.0), a.min(), b.max(), quiebres).total if a.size else 0.0
        if not _REMOTA < total < math.inf:
            raise NoExiste(
                f"No se puede condicionar a {condicion}: allí la densidad marginal vale {total:g}."
            )
        origen = f"{self!r}.condicional({self.nombres[i]!r}, {condicion})"
        return DeUnaVariable(origen, partial(corte, total), (a.min(), b.max()), quiebres=quiebres)

    def _independientes(self, indices: list[int]) -> bool:
        # Niveles que no son redondos, para no caer en un salto de la densidad.
        niveles: Arreglo = np.r_[_COLAS, (np.arange(175) + 1 / math.e) / 175, 1 - _COLAS]
        X, Y = self._marginal(0), self._marginal(1)
        x, y = (np.interp(niveles, Z._tabla.previas, Z._tabla.bordes) for Z in (X, Y))
        return bool(
            np.allclose(
                self.pdf(x[:, None], y),
                np.outer(X._nucleo.pdf(x), Y._nucleo.pdf(y)),
                rtol=_TOL_INDEPENDENCIA,
                atol=0,
            )
        )

    def _promediar(self, i: int, resumen: Callable[[Arreglo, Arreglo], Arreglo], cantidad: str) -> float:
        """Integra en la otra variable lo que da `resumen(t, integrales de la variable i en cada sección)`."""
        return self._comprobar(
            self._a_lo_largo(
                lambda t: resumen(t, self._secciones(1 - i, t, lambda *x: x[i], self._partes)),
                self._region.extremos(1 - i),
                self._partes,
            ),
            cantidad,
        )

    def _iterada(self, i: int, dadas: list[int]) -> float:
        if math.isinf(self._medias[i]):
            return self._medias[i]
        return self._promediar(i, lambda t, filas: filas, "La esperanza iterada")

    def _descomponer(self, i: int, dadas: list[int]) -> tuple[float, float]:
        if math.isinf(varianza := self._covarianza(i, i)):
            raise NoExiste(f"La varianza de {self.nombres[i]} es infinita: no se puede repartir.")

        def medias(filas: Arreglo) -> Arreglo:
            return np.where(filas[MASA] > 0, filas[VALOR] / filas[MASA], 0.0)

        def dentro(t: Arreglo, filas: Arreglo) -> Arreglo:
            m = medias(filas)
            return self._secciones(1 - i, t, lambda *x: (x[i] - m[x[2]]) ** 2, self._partes)

        def entre(t: Arreglo, filas: Arreglo) -> Arreglo:
            f, desvio = filas[MASA], medias(filas) - self._centro(i)
            valor = f * desvio * desvio
            # La magnitud incluye la varianza total: con independencia, el valor es puro redondeo.
            return np.array([f, valor, valor + f * varianza, 2 * np.abs(desvio) * filas[ERROR], 0 * f])

        primera = self._promediar(i, dentro, "La varianza dentro")
        return primera, self._promediar(i, entre, "La varianza entre")
