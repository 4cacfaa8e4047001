"""Lo que comparten `Suma`, `ModeloIndividual` y `ModeloColectivo`."""

import math
from abc import abstractmethod
from collections.abc import Callable, Hashable
from typing import Any, ClassVar

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import ParametroInvalido, avisar
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_AGREGADO, Arreglo, Funcion, Resultado, Valores
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.redondeo import EPSILON
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.agregados._cotas import acotar
from actuarial.seguro.agregados._metodos import METODOS, calcular_reticula
from actuarial.seguro.agregados._motor.areas import cola_sin_atomos, integrar_cola
from actuarial.seguro.agregados._motor.cuantiles import Cuantiles
from actuarial.seguro.agregados._motor.integral import integrar_densidad
from actuarial.seguro.agregados._motor.ley import LeyTotal
from actuarial.seguro.agregados._motor.monto import Escalones
from actuarial.seguro.agregados._motor.quiebres import quiebres
from actuarial.seguro.agregados._motor.terminos import Termino
from actuarial.seguro.agregados.discretizacion import DISCRETIZACIONES, Reticula


def _relativo(valor: Arreglo, error: Arreglo) -> float:
    relativo = float((error / np.maximum(np.abs(valor), 1e-290)).max(initial=0))
    return relativo if relativo < 1e3 else math.inf


class Agregado(Distribucion):
    """Un total de riesgos independientes.

    Sus momentos y sus funciones generadoras salen exactos de los de sus partes; su ley, de `_motor`.
    """

    _por_cumulantes = _comprueba_sus_cuantiles = True
    _metodos: ClassVar[tuple[str, ...]] = ("fft", "convolucion", "de-pril")

    @abstractmethod
    def _descomponer(self) -> list[Termino]:
        """Los términos independientes de la suma; al menos uno."""

    @perezoso
    def _terminos(self) -> list[Termino]:
        with np.errstate(all="ignore"):
            return self._descomponer()

    @perezoso
    def _ley(self) -> LeyTotal:
        with np.errstate(all="ignore"):
            return LeyTotal(self._terminos)

    def reticula(
        self, *, paso: float, puntos: int, metodo: str = "fft", discretizacion: str = "media"
    ) -> Reticula:
        """La ley del total cuando cada monto se lleva a los múltiplos de `paso`, por un método clásico.

        Sirve para aprender y para cotejar. La retícula empieza en 0 o, si hay sumandos negativos, en
        el menor total posible. La masa que queda fuera no se reparte ni da la vuelta: se informa, y si
        pasa de 1e-6 se avisa.

        | método | se aplica a | puntos, como mucho |
        |---|---|---|
        | `"fft"` | todos; su error es absoluto, de unos 1e-13 | 2 097 152 |
        | `"panjer"` | un `ModeloColectivo` Poisson, binomial, binomial negativo o geométrico | 262 144 |
        | `"convolucion"` | todos, hasta 1e11 productos | 262 144 |
        | `"de-pril"` | una `Suma` o un `ModeloIndividual` en que la recursión sea estable | 262 144 |

        Con frecuencia binomial, la recursión de Panjer llega a restar y se vuelve inestable; en ese
        caso se usan convoluciones sucesivas, que dan los mismos números sin restar.

        Args:
            paso: La distancia entre dos puntos.
            puntos: Cuántos puntos se calculan.
            metodo: Uno de la tabla.
            discretizacion: El `metodo` de `discretizar` que se aplica a cada monto.

        Examples:
            >>> from actuarial import Discreta, ModeloIndividual
            >>> S = ModeloIndividual(0.1, Discreta([1, 2], [0.8, 0.2]), polizas=3)
            >>> S.reticula(paso=1, puntos=7, metodo="de-pril").masas.round(6).tolist()
            [0.729, 0.1944, 0.06588, 0.009152, 0.001464, 9.6e-05, 8e-06]
        """
        paso, puntos = v.positivo("paso", paso), v.entero("puntos", puntos, minimo=1)
        discretizacion = v.opcion("discretizacion", discretizacion, DISCRETIZACIONES)
        if (metodo := v.opcion("metodo", metodo, METODOS)) not in self._metodos:
            raise ParametroInvalido(
                f"metodo={metodo!r} no se aplica a {type(self).__name__}. "
                f"Usa uno de estos: {', '.join(map(repr, self._metodos))}."
            )
        with np.errstate(all="ignore"):
            reticula = calcular_reticula(self._terminos, paso, puntos, metodo, discretizacion)
        avisar(
            "La retícula",
            reticula.masa_omitida,
            TOL_AGREGADO,
            "Esa es la masa que queda fuera de ella (masa_omitida): aumenta paso o puntos.",
        )
        return reticula

    def cotas(self, x: Valores) -> tuple[Resultado, Resultado]:
        """Dos números entre los que está $F(x)$, sin estimaciones de por medio.

        Redondear cada monto hacia arriba solo puede bajar $F$, y hacia abajo, subirla; a eso se añade un
        margen para el redondeo de la máquina. Las cotas se separan al crecer el número de siniestros.

        Examples:
            >>> from actuarial import Exponencial, ModeloColectivo, Poisson
            >>> S = ModeloColectivo(Poisson(8), Exponencial(media=1))
            >>> inferior, superior = S.cotas(10)
            >>> print(f"{inferior:.3f} {superior:.3f}", inferior <= S.cdf(10) <= superior)
            0.723 0.723 True
        """
        puntos = v.arreglo("x", x)
        with np.errstate(all="ignore"):
            cotas = acotar(self._terminos, puntos.ravel(), self._nucleo.soporte)
        inferior, superior = (c.reshape(puntos.shape) if puntos.ndim else c.item() for c in cotas)
        return inferior, superior

    def pmf(self, x: Valores) -> Resultado:
        def nucleo(x: Arreglo) -> Arreglo:
            masas, errores = np.zeros((2, x.size))
            a, b = self._nucleo.soporte
            if (dentro := np.isfinite(x) & np.isclose(np.clip(x, a, b), x, 4 * EPSILON, 0)).any():
                masas[dentro], errores[dentro] = self._ley.masa(np.clip(x[dentro], a, b), sin_listar=True)
            avisar("pmf", _relativo(masas, errores), TOL_AGREGADO)
            return masas

        return v.aplicar(nucleo, v.arreglo("x", x))

    def atomos(self) -> tuple[Arreglo, Arreglo]:
        with np.errstate(all="ignore"):
            faltan = self._ley.masa_sin_listar
        avisar(
            "atomos", faltan, TOL_AGREGADO, "Esa es la masa de los que faltan: son demasiados para listarlos."
        )
        return super().atomos()

    @property
    def _costosa(self) -> bool:
        return True

    @property
    def _tolerancia(self) -> float:
        return TOL_AGREGADO

    @property
    def _restado(self) -> float:
        return max(termino.monto.X._nucleo.restado for termino in self._terminos)

    @property
    def _tiene_densidad(self) -> bool:
        return self._ley.con_densidad

    @property
    def _tiene_atomos(self) -> bool:
        return self._ley.en_red or bool(self._ley.exacta.atomos.valores.size)

    @property
    def _es_conteo(self) -> bool:
        return (
            self._nucleo.soporte[0] >= 0
            and all(t.monto.X._nucleo.es_conteo for t in self._terminos)
            or super()._es_conteo
        )

    def _recordar(self, tema: str, clave: Hashable, calcular: Callable[[], Any]) -> Any:
        """Guarda la última respuesta de cada tema: tras el error se pide el valor, y tras el VaR, el TVaR."""
        recuerdos = self.__dict__.setdefault("_recuerdos", {})
        if (recuerdo := recuerdos.get(tema)) is None or recuerdo[0] != clave:
            recuerdo = recuerdos[tema] = clave, calcular()
        return recuerdo[1]

    def _con_error(self, cantidad: str, x: Arreglo) -> tuple[Arreglo, Arreglo]:
        def calcular() -> tuple[Arreglo, Arreglo]:
            if cantidad == "pdf":
                return self._ley.densidad(x, self._los_quiebres)
            return self._ley.evaluar(x, 1, -1 if cantidad == "cdf" else 1)

        return self._recordar("puntos", (cantidad, x.tobytes()), calcular) if x.size <= 2**18 else calcular()

    def _cola(self, cantidad: str, x: Arreglo) -> Arreglo:
        def calculada(x: Arreglo) -> Arreglo:
            return np.minimum(self._con_error(cantidad, x)[0], 1.0)

        if x.size <= 2**18 or "atomos" not in vars(self._nucleo) or not self._ley.en_red:
            return calculada(x)
        # Quien pide tantos puntos recorre los átomos, hasta los más remotos: es más barato sumarlos.
        (valores, masas), lado = self._ley.atomos, -1 if cantidad == "cdf" else 1
        if abs(masas.sum() - 1) > 1e-9:
            return calculada(x)
        paso = float(np.diff(valores).min())
        sin_listar = (
            en_un_punto(self._nucleo.sf, valores[-1])
            if lado > 0
            else en_un_punto(self._nucleo.cdf, valores[0] - paso / 2)
        )
        sumada = np.minimum(Escalones(self._ley.atomos).cola(x, lado) + sin_listar, 1.0)
        return donde((x < valores[0]) | (x > valores[-1]), calculada, x, sumada)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return self._cola("cdf", x)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return self._cola("sf", x)

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._con_error("pdf", x)[0].copy()

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        return self._ley.masa(x)[0]

    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        return self._ley.atomos

    def _atomo_cercano_formula(self, x: Arreglo) -> Arreglo:
        if self._ley.en_red and (red := self._ley.forma.red):  # Listarlos todos sería caro.
            return red.valores(np.rint((np.clip(x, -1e300, 1e300) - red.origen) / red.paso))
        return super()._atomo_cercano_formula(x)

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        if cantidad == "pdf" and not self._tiene_densidad:
            return 0.0
        valor, error = self._con_error(cantidad, x)
        errores = [_relativo(valor, error)]
        for parte in self._ley.exacta.desplazadas:
            (valores, masas), X = parte.pesos, parte.monto.X
            y = x - valores[masas.argmax()]
            if masas.sum() > TOL_AGREGADO and (suyo := X._nucleo.error(cantidad, y)) > TOL_AGREGADO:
                aporte = masas.sum() * {"cdf": X._nucleo.cdf, "sf": X._nucleo.sf, "pdf": X._nucleo.pdf}[
                    cantidad
                ](y)
                errores.append(suyo * float(np.fmin(aporte / valor, 1.0).max()))
        return max(errores)

    @perezoso
    def _los_quiebres(self) -> Arreglo:
        with np.errstate(all="ignore"):
            return quiebres(self._ley)

    def _quiebres_formula(self) -> Arreglo:
        return self._los_quiebres

    def _centro_y_escala_formula(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            return self._ley.forma.centro, 2.5 * self._ley.forma.escala

    def _particion_formula(self) -> Arreglo:
        centro, escala = self._nucleo.centro_y_escala
        with np.errstate(all="ignore"):
            bordes = [self._ley.forma.borde(k, lado) for k in range(3) for lado in (1, -1)]
        puntos = np.r_[self._nucleo.singularidades, bordes, centro + escala * np.arange(-3, 3.1, 0.5)]
        return np.unique(np.clip(puntos[np.abs(puntos) < 1e100], *self._nucleo.soporte))

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._por_la_cola_menor(p, -1)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._por_la_cola_menor(q, 1)

    def _por_la_cola_menor(self, p: Arreglo, lado: int) -> Arreglo:
        def invertir(metas: Arreglo, lado: int, holgura: float) -> Arreglo:
            distintas, cual = np.unique(metas, return_inverse=True)
            hitos = np.empty(0) if self._ley.en_red else self._nucleo.singularidades
            resolver = Cuantiles(self._ley, hitos, distintas, lado, holgura).resolver
            cuantiles, error = self._recordar("cuantiles", (distintas.tobytes(), lado, holgura), resolver)
            avisar("El cuantil", error, TOL_AGREGADO)
            return cuantiles[cual]

        salida = donde(p <= 0.5, lambda p: invertir(p, lado, 0.0), p, 0.0)
        return donde(p > 0.5, lambda p: invertir(1 - p, -lado, 2 * EPSILON), p, salida)

    def _integrar_densidad_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        return integrar_densidad(self._ley, h, a, b, self._los_quiebres)

    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        if self._nucleo.divergencia(1, (0,)):
            return super()._stop_loss_formula(d)
        valor, error = self._ley.exceso(d, self._nucleo.media)
        avisar("La prima stop-loss", _relativo(valor, error), TOL_AGREGADO)
        return valor

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden != 1:
            return super()._limitada_formula(u, orden)
        if (inicio := self._nucleo.soporte[0]) >= 0:
            return inicio + self._capa_formula(np.full(u.size, inicio), u)
        return (
            super()._limitada_formula(u, 1)
            if self._nucleo.divergencia(1, (1,))
            else self._nucleo.media - self._stop_loss_formula(u)
        )

    @perezoso
    def _cola_sin_atomos(self) -> Funcion:
        return cola_sin_atomos(self._ley, self._los_quiebres)

    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        valor, error = np.zeros(a.size), np.full(a.size, math.inf)
        muchas = a.size > 200 and self._ley.exacta.desplazadas  # Cada exceso recorrería todos los átomos.
        if not muchas and all(cola.momentos > 1 + 2 * cola.duda for cola in self._nucleo.colas):
            puntos, cual = np.unique(np.concatenate([a, b]), return_inverse=True)
            excesos, errores = (w[cual].reshape(2, -1) for w in self._ley.exceso(puntos, self._nucleo.media))
            valor, error = excesos[0] - excesos[1], errores.sum(axis=0) + 2 * EPSILON * excesos[0]
        if (restadas := ~(error <= 0.1 * TOL_AGREGADO * valor)).any():
            areas, errores = integrar_cola(
                self._ley, self._cola_sin_atomos, a[restadas], b[restadas], self._los_quiebres
            )
            mejora = errores < error[restadas]
            cuales = np.flatnonzero(restadas)[mejora]
            valor[cuales], error[cuales] = areas[mejora], errores[mejora]
        avisar("La integral de la supervivencia", _relativo(valor, error), TOL_AGREGADO)
        return np.clip(valor, 0.0, b - a)
