"""Lo que comparten `Suma`, `ModeloIndividual` y `ModeloColectivo`."""

import math
import textwrap
from abc import abstractmethod
from collections.abc import Callable, Hashable
from typing import ClassVar, TypeVar

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.arreglos import donde
from actuarial._base.errores import ParametroInvalido, avisar
from actuarial._base.memoria import memoria_de, perezoso
from actuarial._base.tabla import TablaDeResultados
from actuarial._base.tipos import TOL_AGREGADO, Arreglo, Funcion, Resultado, Valores
from actuarial._base.umbrales import EPSILON, MAXIMO_EXPLORADO, MAXIMO_FIABLE, MINIMO_FIABLE
from actuarial._numerico.cuadratura import Estimacion
from actuarial._numerico.progreso import con_progreso
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.agregados._clasicos import METODOS, calcular_reticula
from actuarial.seguro.agregados._cotas import acotar
from actuarial.seguro.agregados._motor import areas, densidad, esperanzas
from actuarial.seguro.agregados._motor.consulta import (
    DERECHA,
    IZQUIERDA,
    META,
    Cantidad,
    Consulta,
    Lado,
    Respuesta,
)
from actuarial.seguro.agregados._motor.cuantiles import Cuantiles
from actuarial.seguro.agregados._motor.terminos import Termino
from actuarial.seguro.agregados._motor.total import Total
from actuarial.seguro.agregados.discretizacion import DISCRETIZACIONES, Reticula

T = TypeVar("T")
#: Un error relativo mayor no dice nada, y se da como infinito.
_MAYOR_ERROR = 1e3
#: Las respuestas con más puntos no se guardan.
_MAXIMO_RECORDADO = 2**22
#: Con más capas que estas, y montos desplazados a muchos átomos, integrar es más barato que restar excesos.
_MUCHAS_CAPAS = 200
_ANCHO_DEL_TITULO = 72
_MASA_DIMINUTA = "Alguna masa es tan pequeña que apenas se distingue del redondeo."
_calculando = con_progreso("Calculando el total")


def _relativos(valor: Arreglo, error: Arreglo) -> Arreglo:
    relativos = error / np.maximum(np.abs(valor), MINIMO_FIABLE)
    return np.where(relativos < _MAYOR_ERROR, relativos, math.inf)


def _relativo(valor: Arreglo, error: Arreglo) -> float:
    return float(_relativos(valor, error).max(initial=0))


class Agregado(Distribucion):
    """Un total de riesgos independientes.

    Sus momentos y sus funciones generadoras salen exactos de los de sus partes; su distribución, de `_motor`.
    """

    _por_cumulantes = _comprueba_sus_cuantiles = True
    _metodos_clasicos: ClassVar[tuple[str, ...]] = ("fft", "convolucion", "de-pril")

    @abstractmethod
    def _descomponer(self) -> list[Termino]:
        """Los términos independientes de la suma; al menos uno."""

    @perezoso
    def _terminos(self) -> list[Termino]:
        with np.errstate(all="ignore"):
            return self._descomponer()

    @perezoso
    def _total(self) -> Total:
        with np.errstate(all="ignore"):
            return Total(self._terminos)

    def diagnostico(self, x: Valores) -> TablaDeResultados:
        """Cómo se calcula `sf` en cada punto: su valor, el método que responde y su error relativo estimado.

        El título de la tabla dice qué métodos se le aplican a este total, en qué orden y por qué. Cada
        punto pasa al siguiente si el anterior no alcanza la tolerancia. La guía explica
        [cada método](../guia/totales-y-ruina.md). Nunca avisa: el error está en la tabla.

        Examples:
            >>> from actuarial import Lomax, ModeloColectivo, Poisson
            >>> S = ModeloColectivo(Poisson(5), Lomax(alfa=2.5, escala=1000))
            >>> tabla = S.diagnostico([1e4, 1e9])
            >>> tabla["metodo"].tolist()
            ['Fourier', 'cola pesada']
            >>> print(tabla["error"].max() < 1e-6)
            True
        """
        puntos, (inicio, fin), metodos = v.arreglo("x", x).ravel(), self._nucleo.soporte, self._total.metodos
        nombres, errores = np.full(puntos.size, "soporte", dtype=object), np.zeros(puntos.size)
        dentro = (
            (puntos >= inicio if self._tiene_atomos else puntos > inicio)
            & (puntos < fin)
            & np.isfinite(puntos)
        )
        with np.errstate(all="ignore"):
            if dentro.any():
                respuesta, quien = self._total.responder(Consulta.de(puntos[dentro], Cantidad.COLA))
                nombres[dentro] = np.array([metodo.nombre for metodo in metodos])[quien]
                errores[dentro] = np.maximum(
                    _relativos(*respuesta), self._heredado("sf", puntos[dentro], respuesta.valor)
                )
            columnas = {
                "x": puntos,
                "sf": self._nucleo.sf(puntos),
                "metodo": nombres.astype(str),
                "error": errores,
            }
        lineas = [f"{i}. {metodo.nombre}: {metodo.motivo}." for i, metodo in enumerate(metodos, start=1)]
        titulo = "\n".join(
            textwrap.fill(linea, _ANCHO_DEL_TITULO) for linea in [*lineas, self._causa] if linea
        )
        return TablaDeResultados(columnas, titulo, {"x": ".10g", "error": ".1e"})

    @_calculando
    def reticula(
        self, *, paso: float, puntos: int, metodo: str = "fft", discretizacion: str = "media"
    ) -> Reticula:
        """El total cuando cada monto se lleva a los múltiplos de `paso`, por un método clásico.

        Sirve para aprender y para cotejar. La retícula empieza en 0 o, si hay sumandos negativos, en
        el menor total posible. La masa que queda fuera no se reparte ni da la vuelta: se informa, y si
        pasa de 1e-6 se avisa.

        | método | se aplica a | puntos, como mucho |
        |---|---|---|
        | `"fft"` | todos; su error es absoluto, de unos 1e-13 | 2 097 152 |
        | `"panjer"` | un `ModeloColectivo` con frecuencia de la clase $(a,b,0)$ o $(a,b,1)$ | 262 144 |
        | `"convolucion"` | todos, hasta 1e11 productos | 262 144 |
        | `"de-pril"` | una `Suma` o un `ModeloIndividual` en que la recursión sea estable | 262 144 |

        Esas clases son la Poisson, la binomial, la binomial negativa y la geométrica; la `Logaritmica`, y
        cualquiera de ellas con `ModificadaEnCero`.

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
        if (metodo := v.opcion("metodo", metodo, METODOS)) not in self._metodos_clasicos:
            raise ParametroInvalido(
                f"metodo={metodo!r} no se aplica a {type(self).__name__}. "
                f"Usa uno de estos: {', '.join(map(repr, self._metodos_clasicos))}."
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

    @_calculando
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

    @_calculando
    def pmf(self, x: Valores) -> Resultado:
        def nucleo(x: Arreglo) -> Arreglo:
            masas, errores = np.zeros((2, x.size))
            a, b = self._nucleo.soporte
            if (dentro := np.isfinite(x) & np.isclose(np.clip(x, a, b), x, 4 * EPSILON, 0)).any():
                masas[dentro], errores[dentro] = self._total.masa_afinada(np.clip(x[dentro], a, b))
            error = _relativo(masas, errores)
            causa = _MASA_DIMINUTA if error > TOL_AGREGADO and self._total.en_reticula else ""
            avisar("pmf", error, TOL_AGREGADO, self._causa or causa)
            return masas

        return v.aplicar(nucleo, v.arreglo("x", x))

    @_calculando
    def atomos(self) -> tuple[Arreglo, Arreglo]:
        with np.errstate(all="ignore"):
            faltan = self._total.masa_sin_listar
        avisar(
            "atomos", faltan, TOL_AGREGADO, "Esa es la masa de los que faltan: son demasiados para listarlos."
        )
        return super().atomos()

    @property
    def _causa(self) -> str:
        """Qué decirle a quien recibe un aviso de precisión."""
        return self._total.sin_metodo_exacto

    @property
    def _costosa(self) -> bool:
        return True

    @property
    def _tolerancia(self) -> float:
        return TOL_AGREGADO

    @property
    def _restado(self) -> float:
        return max(termino.monto.nucleo.restado for termino in self._terminos)

    @property
    def _tiene_densidad(self) -> bool:
        return self._total.con_densidad

    @property
    def _tiene_atomos(self) -> bool:
        return self._total.en_reticula or bool(self._total.exacto.atomos.valores.size)

    @property
    def _es_conteo(self) -> bool:
        return (
            self._nucleo.soporte[0] >= 0
            and all(t.monto.nucleo.es_conteo for t in self._terminos)
            or super()._es_conteo
        )

    def _recordar(self, tema: str, clave: Hashable, calcular: Callable[[], T]) -> T:
        """Guarda la última respuesta de cada tema: tras el error se pide el valor, y tras el VaR, el TVaR."""
        if (recuerdo := memoria_de(self).get((Agregado, tema))) is None or recuerdo[0] != clave:
            recuerdo = memoria_de(self)[Agregado, tema] = clave, calcular()
        return recuerdo[1]

    @_calculando
    def _con_error(self, cantidad: str, x: Arreglo) -> Respuesta:
        """El valor y el error de "cdf", "sf" o "pdf"."""

        def calcular() -> Respuesta:
            if cantidad == "pdf":
                return densidad.densidad(self._total, x, self._quiebres)
            return self._total.cola(x, IZQUIERDA if cantidad == "cdf" else DERECHA)

        if x.size > _MAXIMO_RECORDADO:
            return calcular()
        return self._recordar("puntos", (cantidad, x.tobytes()), calcular)

    def _cdf_formula(self, x: Arreglo) -> Arreglo:
        return np.minimum(self._con_error("cdf", x).valor, 1.0)

    def _sf_formula(self, x: Arreglo) -> Arreglo:
        return np.minimum(self._con_error("sf", x).valor, 1.0)

    def _pdf_formula(self, x: Arreglo) -> Arreglo:
        return self._con_error("pdf", x).valor.copy()

    def _pmf_formula(self, x: Arreglo) -> Arreglo:
        return self._total.masa(x).valor if self._total.en_reticula else self._total.exacto.escalones.masa(x)

    def _logpmf_formula(self, x: Arreglo) -> Arreglo:
        return np.log(self.pmf(x) if self._total.en_reticula else self._pmf_formula(x))

    @_calculando
    def _atomos_formula(self) -> tuple[Arreglo, Arreglo]:
        return self._total.atomos

    def _atomo_cercano_formula(self, x: Arreglo) -> Arreglo:
        if self._total.en_reticula and (reticula := self._total.geometria.reticula):  # Listarlos sería caro.
            return reticula.mas_cercano(np.clip(x, -MAXIMO_FIABLE, MAXIMO_FIABLE))
        return super()._atomo_cercano_formula(x)

    def _error_formula(self, cantidad: str, x: Arreglo) -> float:
        if cantidad == "pdf" and not self._tiene_densidad:
            return 0.0
        valor, error = self._con_error(cantidad, x)
        return max(_relativo(valor, error), float(self._heredado(cantidad, x, valor).max()))

    def _heredado(self, cantidad: str, x: Arreglo, valor: Arreglo) -> Arreglo:
        """El error relativo que pasa al total de un monto que ya no alcanzaba su propia tolerancia."""
        errores = np.zeros(x.size)
        for parte in self._total.exacto.desplazadas:
            (valores, masas), monto = parte.pesos, parte.monto.nucleo
            y = x - valores[masas.argmax()]
            if masas.sum() <= TOL_AGREGADO or (suyo := monto.error(cantidad, y)) <= TOL_AGREGADO:
                continue
            pesos = np.fmin(masas.sum() * getattr(monto, cantidad)(y) / valor, 1.0)
            if (i := np.flatnonzero(pesos * min(suyo, _MAYOR_ERROR) > META / 10)).size:
                errores[i] = np.maximum(errores[i], pesos[i] * monto.error(cantidad, y[i]))
        return errores

    @perezoso
    def _quiebres(self) -> Arreglo:
        with np.errstate(all="ignore"):
            return densidad.quiebres(self._total)

    def _quiebres_formula(self) -> Arreglo:
        return self._quiebres

    def _centro_y_escala_formula(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):  # En una normal, del decil 1 al 9 hay unas 2.5 desviaciones.
            return self._total.geometria.centro, 2.5 * self._total.geometria.escala

    def _particion_formula(self) -> Arreglo:
        centro, escala = self._nucleo.centro_y_escala
        with np.errstate(all="ignore"):
            bordes = [self._total.geometria.borde(k, lado) for k in range(3) for lado in Lado]
        puntos = np.r_[self._nucleo.singularidades, bordes, centro + escala * np.arange(-3, 3.1, 0.5)]
        return np.unique(np.clip(puntos[np.abs(puntos) < MAXIMO_EXPLORADO], *self._nucleo.soporte))

    def _ppf_formula(self, p: Arreglo) -> Arreglo:
        return self._por_la_cola_menor(p, IZQUIERDA)

    def _isf_formula(self, q: Arreglo) -> Arreglo:
        return self._por_la_cola_menor(q, DERECHA)

    @_calculando
    def _por_la_cola_menor(self, p: Arreglo, lado: Lado) -> Arreglo:
        def invertir(metas: Arreglo, lado: Lado, holgura: float) -> Arreglo:
            distintas, cual = np.unique(metas, return_inverse=True)
            busqueda = Cuantiles(self._total, lambda: self._nucleo.singularidades, distintas, lado, holgura)
            cuantiles, error = self._recordar(
                "cuantiles", (distintas.tobytes(), lado, holgura), busqueda.resolver
            )
            avisar("El cuantil", error, TOL_AGREGADO, self._causa)
            return cuantiles[cual]

        salida = donde(p <= 0.5, lambda p: invertir(p, lado, 0.0), p, 0.0)
        return donde(p > 0.5, lambda p: invertir(1 - p, lado.opuesto, 2 * EPSILON), p, salida)

    @_calculando
    def _integrar_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        integral = super()._integrar_formula(h, a, b)
        if self._total.lista_cortada:
            return integral._replace(
                error=integral.error + esperanzas.fuera_de_la_lista(self._total, h, a, b)
            )
        return integral

    def _integrar_densidad_formula(self, h: Funcion, a: float, b: float) -> Estimacion:
        return esperanzas.integrar_densidad(self._total, h, a, b, self._quiebres)

    @_calculando
    def _stop_loss_formula(self, d: Arreglo) -> Arreglo:
        if self._nucleo.divergencia(1, (0,)):
            return super()._stop_loss_formula(d)
        valor, error = self._total.exceso(d)
        avisar("La prima stop-loss", _relativo(valor, error), TOL_AGREGADO)
        return valor

    def _limitada_formula(self, u: Arreglo, orden: float) -> Arreglo:
        if orden == 1 and (inicio := self._nucleo.soporte[0]) >= 0:
            return inicio + self._capa_formula(np.full(u.size, inicio), u)
        if orden == 1 and not self._nucleo.divergencia(1, (1,)):
            return self._nucleo.media - self._stop_loss_formula(u)
        return super()._limitada_formula(u, orden)

    @perezoso
    def _cola_sin_atomos(self) -> Funcion:
        return areas.cola_sin_atomos(self._total, self._quiebres)

    @_calculando
    def _capa_formula(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """La resta de dos excesos o, donde perdería cifras, el área bajo la supervivencia."""
        valor, error = capas = Respuesta.vacia(a.size)
        con_media = all(cola.momentos > 1 + 2 * cola.duda for cola in self._nucleo.colas)
        if con_media and not (a.size > _MUCHAS_CAPAS and self._total.exacto.desplazadas):
            puntos, cual = np.unique(np.concatenate([a, b]), return_inverse=True)
            excesos, errores = (w[cual].reshape(2, -1) for w in self._total.exceso(puntos))
            valor[:], error[:] = excesos[0] - excesos[1], errores.sum(axis=0) + 2 * EPSILON * excesos[0]
        if (i := np.flatnonzero(~(error <= META * valor))).size:
            capas.mejorar(
                i, areas.integrar_cola(self._total, self._cola_sin_atomos, a[i], b[i], self._quiebres)
            )
        avisar("La integral de la supervivencia", _relativo(valor, error), TOL_AGREGADO)
        return np.clip(valor, 0.0, b - a)
