"""Modelos hechos con la supervivencia, la fuerza o la distribución de un usuario."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido, avisar
from actuarial._base.inmutable import llamada, texto
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo
from actuarial._base.umbrales import EPSILON, MINIMO_FIABLE
from actuarial._numerico.colas import Cola, estimar_cola
from actuarial._numerico.paneles import regla_de_gauss
from actuarial._numerico.redondeo import acumular, antes, arriba
from actuarial.biometria._exploracion import (
    CAMBIO_VISIBLE,
    MISMA_EDAD,
    PANEL_DIMINUTO,
    SIN_VIVOS,
    FuerzaPorPaneles,
    paneles_de_fuerza,
    paneles_de_funcion,
)
from actuarial.biometria._modelo import RAIZ, Modelo, par_de_edades
from actuarial.probabilidad.distribucion import Distribucion, distribucion

_LOTE = 4096
#: Con una fuerza integrada mayor que estas, S es menor que 1e-260, y que `MINIMO_FIABLE`: va sin cifras.
_CASI_SIN_CIFRAS, _SIN_CIFRAS = 600, -math.log(MINIMO_FIABLE)
#: Si pasada esta edad la integral de μ crece menos que esto, converge.
_EDAD_REMOTA, _CRECIMIENTO_MINIMO = 1e70, 1e-3
#: La fracción de la edad a la que se mira si S vuelve a bajar junto a un tramo plano.
_VECINDAD = 1e-3
#: Un cambio relativo de μ entre dos paneles que ya es un salto, y no el error de derivar.
_SALTO_DE_FUERZA = 1e-7
#: Tan cerca de la edad límite, en términos relativos, los paneles se achican por el polo, no por un salto.
_JUNTO_AL_LIMITE = 1e-6
#: Para estimar una cola basta una escala menor que la mediana, y esta lo es para cualquier ser vivo.
_MAYOR_ESCALA = 1e6


def _integral_corta(f: Callable[[Arreglo, Arreglo], Arreglo], x: Arreglo, t: Arreglo) -> Arreglo:
    """La integral de una función suave entre x y x + t; `f` recibe los puntos y de qué integral son."""
    nodos, pesos = regla_de_gauss(16)
    salida, con_plazo = np.zeros(x.size), np.flatnonzero(t > 0)
    for inicio in range(0, con_plazo.size, _LOTE):
        k = con_plazo[inicio : inicio + _LOTE]
        puntos = x[k, None] + t[k, None] * nodos
        salida[k] = f(puntos.ravel(), np.repeat(k, nodos.size)).reshape(puntos.shape) @ pesos * t[k]
    return salida


def _cociente_incremental(series: Arreglo, i: Arreglo, a: Arreglo, b: Arreglo) -> Arreglo:
    """(P(b) − P(a)) / (b − a) para las series de Chebyshev de las columnas i, sin restar P (Clenshaw)."""
    valor = valor_previo = cociente = cociente_previo = np.zeros(i.size)
    doble_a, doble_b = 2 * a, 2 * b
    for fila in series[:0:-1]:
        cociente, cociente_previo = 2 * valor + doble_a * cociente - cociente_previo, cociente
        valor, valor_previo = fila[i] + doble_b * valor - valor_previo, valor
    return valor + a * cociente - cociente_previo


def _llamada(metodo: str, modelo: Modelo, origen: Any, **opciones: Any) -> str:
    if opciones.get("edades") == (0, math.inf):
        del opciones["edades"]
    if modelo.raiz != RAIZ:
        opciones["raiz"] = modelo.raiz
    return llamada(f"Supervivencia.{metodo}", origen, **opciones)


class _PorPaneles(Modelo):
    """Una fuerza suave en cada panel. Tras el último sigue el polo de la edad límite o una potencia."""

    def __init__(self, paneles: FuerzaPorPaneles, raiz: float) -> None:
        self.edades, self.raiz = (float(paneles.bordes[0]), paneles.limite), raiz
        self._paneles, self._fin = paneles, float(paneles.bordes[-1])
        self._acumulada = np.append(0, acumular(paneles.integrales))
        self._errores = np.append(0, np.cumsum(paneles.errores))
        self._ultima_fuerza = float(paneles.fuerza(paneles.bordes[-1:], self._panel(paneles.bordes[-1:]))[0])
        error = np.exp(-self._acumulada[:-1]) @ paneles.errores
        avisar("El modelo", error, TOL_CUADRATURA, "La función es demasiado irregular.")
        total = self._acumulada[-1]
        # Si aún quedan vivos y la integral de μ ya no crece pasada la edad 1e70, es que converge.
        if (
            math.isinf(paneles.limite)
            and total < _CASI_SIN_CIFRAS
            and total - self._acumulada[self._panel(_EDAD_REMOTA)] < _CRECIMIENTO_MINIMO
        ):
            raise ParametroInvalido(
                f"Con este modelo, una fracción {math.exp(-total):.4g} de la población no muere nunca: "
                "S debe tender a 0, y la integral de mu, a infinito. Revisa la fórmula o da una edad "
                "límite en edades."
            )

    def _panel(self, x: Any) -> Arreglo:
        bordes = self._paneles.bordes
        return np.clip(np.searchsorted(bordes, x, side="right") - 1, 0, bordes.size - 2)

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        y = np.minimum(x + t, self._fin)
        i = self._panel(y)
        dentro = self._paneles.fuerza(y, i)
        dentro = np.where(dentro < 4 * self._paneles.errores_de_fuerza[i], 0, dentro)
        if self._paneles.exponente:
            return np.where(x + t > y, self._paneles.exponente / ((self.edades[1] - x) - t), dentro)
        return np.where(x + t > y, dentro * y / (x + t), dentro)

    def _en_un_panel(self, i: Arreglo, x: Arreglo, t: Arreglo) -> Arreglo:
        bordes = self._paneles.bordes
        radio = (bordes[i + 1] - bordes[i]) / 2
        z, paso = np.minimum((x - bordes[i]) / radio - 1, 1), t / radio
        h = paso * _cociente_incremental(self._paneles.primitivas, i, z, z + paso)
        if (k := np.flatnonzero(np.isnan(h))).size:
            h[k] = _integral_corta(lambda y, cual: self._paneles.fuerza(y, i[k[cual]]), x[k], t[k])
        return np.maximum(h, 0)

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        bordes, limite = self._paneles.bordes, self.edades[1]
        dentro = np.clip(self._fin - x, 0, t)
        i, j = self._panel(x), self._panel(x + dentro)
        j = j - ((j > i) & (dentro < bordes[j] - x))
        primero = np.where(j > i, bordes[i + 1] - x, dentro)
        ultimo = np.where(j > i, dentro - (bordes[j] - x), 0)
        h = self._en_un_panel(i, x, primero)
        h += np.where(j > i + 1, self._acumulada[j] - self._acumulada[i + 1], 0)
        h += self._en_un_panel(j, bordes[j], ultimo)
        if self._paneles.exponente:
            resto = (limite - x) - t
            fuera = np.where(resto > 0, self._paneles.exponente * np.log1p((t - dentro) / resto), np.inf)
        else:
            fuera = self._ultima_fuerza * self._fin * np.log1p((t - dentro) / np.maximum(x, self._fin))
        return np.where((x + t > arriba(limite)) | np.isinf(t), np.inf, h + np.where(t > dentro, fuera, 0))

    @perezoso
    def _sin_muertes(self) -> Arreglo:
        """Por panel, si de verdad nadie muere en él.

        S también sale plana donde baja menos que su redondeo. Un tramo plano solo es creíble si acaba de
        golpe: S baja con claridad a una milésima de cada extremo que no sea un extremo del modelo.
        """
        bordes, planos = self._paneles.bordes, self._paneles.integrales == 0
        if not self._paneles.errores_de_fuerza.any():  # El usuario dio la fuerza, y no hubo que derivar.
            return planos
        for i, j in np.flatnonzero(np.diff(np.r_[False, planos, False])).reshape(-1, 2):
            desde = np.array([max((1 - _VECINDAD) * bordes[i], bordes[0]), bordes[j]])
            with np.errstate(all="ignore"):
                entra, sale = self._integrada(desde, _VECINDAD * bordes[[i, j]]) > CAMBIO_VISIBLE
            planos[i:j] = (entra or i == 0) and (sale or j == planos.size)
        return planos

    def _error(self, cantidad: str, x: Arreglo, t: Arreglo) -> float:
        paneles, i, j = self._paneles, self._panel(x), self._panel(x + t)
        h, previo = self._integrada(x, t), self._panel(antes(x + t))
        if cantidad == "pdf":
            fuerza, error = self._fuerza(x, t), paneles.errores_de_fuerza[j]
            # Un 0 solo es creíble donde nadie muere, o justo donde empieza a haber muertes.
            nula = self._sin_muertes[j] | self._sin_muertes[previo] | (x + t == self.edades[0])
            creible = (error == 0) | (nula & (error < CAMBIO_VISIBLE))
            errores = np.where(fuerza > 0, error / fuerza, np.where(creible, 0, np.inf))
        else:
            errores = self._errores[j + 1] - self._errores[i]
            errores = np.minimum(errores, np.where(i == j, paneles.errores_de_fuerza[i] * t, np.inf))
            if cantidad == "cdf":
                nula = self._sin_muertes[i] & self._sin_muertes[previo]
                creible = nula | (t == 0) | (paneles.errores_de_fuerza[i] == 0)
                errores = np.where(h > errores, errores / np.expm1(h), np.where(creible, 0, np.inf))
        return float(errores[h < _SIN_CIFRAS].max(initial=0))

    def _tiene_cifras(self, x: Arreglo) -> Arreglo:
        if self._paneles.exponente or self.edades[1] - self._fin < MISMA_EDAD * self._fin:
            return np.ones(x.size, dtype=bool)
        # Antes del último panel deben morir casi todos: lo que hay después es una extrapolación.
        return (x < self._fin) & (
            self._integrada(x, np.maximum(self._fin - x, 0)) > min(100, self._acumulada[-1] / 2)
        )

    def _polo(self) -> tuple[float, float]:
        return self._fin, self._paneles.exponente

    def _masas_dudosas(self, x: float) -> tuple[Arreglo, Arreglo]:
        i, inicio = int(self._panel(x)), np.array([self.edades[0]])
        previa = self._integrada(inicio, x - inicio)[0]
        vivos = np.exp(np.minimum(previa - self._acumulada[i:-1], 0))
        masas = np.minimum(self._paneles.errores[i:], 1) * vivos
        masas[-1] += self._paneles.sin_resolver and self._paneles.sin_resolver * np.exp(previa)
        # Una fuerza muy alta acaba con todos mucho antes de que termine su panel.
        anchos = np.diff(self._paneles.bordes[i:]) / np.maximum(self._paneles.integrales[i:], 1)
        plazos = np.maximum(self._paneles.bordes[i:-1] - x, 0) + anchos
        masas[0] /= max(self._paneles.integrales[i], 1)
        if self._paneles.exponente:  # Junto a la edad límite, una masa mal colocada apenas se desplaza.
            masas *= (self.edades[1] - self._paneles.bordes[i:-1]) / (
                self.edades[1] - self._paneles.bordes[i]
            )
        return plazos[masas > 0], masas[masas > 0]

    def _primera_muerte(self, x: float) -> float:
        i = int(self._panel(x))
        con_muertes = np.flatnonzero(~self._sin_muertes[i:])
        return float(self._paneles.bordes[i + con_muertes[0]]) if con_muertes.size else self.edades[1]

    def _quiebres(self) -> Arreglo:
        return self._saltos

    @perezoso
    def _saltos(self) -> Arreglo:
        """Los bordes en que la fuerza salta o es ruidosa, y uno por cada racha de paneles diminutos."""
        x, fuerza = self._paneles.bordes[1:-1], self._paneles.fuerza
        i = np.arange(x.size)
        with np.errstate(all="ignore"):
            antes_de, despues_de = fuerza(antes(x), i), fuerza(arriba(x), i + 1)
        ruido = 10 * (self._paneles.errores_de_fuerza[:-1] + self._paneles.errores_de_fuerza[1:])
        salta = np.abs(despues_de - antes_de) > _SALTO_DE_FUERZA * (despues_de + antes_de) + ruido
        diminuto = np.diff(self._paneles.bordes)[1:] < PANEL_DIMINUTO * x
        salta |= self._paneles.errores[:-1] + self._paneles.errores[1:] > CAMBIO_VISIBLE
        x = x[
            (salta | diminuto)
            & (self._acumulada[1:-1] < SIN_VIVOS)
            & (x < self.edades[1] * (1 - _JUNTO_AL_LIMITE))
        ]
        return x[np.diff(x, append=np.inf) > MISMA_EDAD * x]

    def _cola(self) -> Cola:
        if math.isfinite(self.edades[1]):
            return Cola()
        inicio = self.edades[0]
        escala = min(np.interp(0.5, self._acumulada, self._paneles.bordes) - inicio, _MAYOR_ESCALA) / 16
        return estimar_cola(lambda d: -self._integrada(np.full(d.size, inicio), d), escala, densidad=False)


class PorFuerza(_PorPaneles):
    """Véase `Supervivencia.desde_fuerza`."""

    def __init__(self, mu: Callable[..., Any], edades: tuple[float, float], raiz: float) -> None:
        self._origen = mu
        with np.errstate(all="ignore"):
            paneles = paneles_de_fuerza(v.funcion("mu", mu), *par_de_edades(edades))
            super().__init__(paneles, v.positivo("raiz", raiz))

    def __repr__(self) -> str:
        return _llamada("desde_fuerza", self, self._origen, edades=self.edades)


class PorFuncion(_PorPaneles):
    """Véase `Supervivencia.desde_funcion`."""

    def __init__(self, S: Callable[..., Any], edades: tuple[float, float], raiz: float) -> None:
        funcion, (a, b) = v.funcion("S", S), par_de_edades(edades)
        inicial = float(funcion(np.array([a]))[0])
        if not 0 < inicial <= 1 + CAMBIO_VISIBLE or (a == 0 and inicial < 1 - CAMBIO_VISIBLE):
            remedio = f"Si son sobrevivientes, divídelos entre {inicial:g} y usa raiz={inicial:g}."
            requisito = "estar en (0, 1]" if a else "ser 1"
            raise v.invalido(f"S({texto(a)})", inicial, requisito, remedio if inicial > 1 else "")
        self._origen = S
        with np.errstate(all="ignore"):
            super().__init__(
                paneles_de_funcion(lambda x: funcion(x) / inicial, a, b), v.positivo("raiz", raiz)
            )

    def __repr__(self) -> str:
        return _llamada("desde_funcion", self, self._origen, edades=self.edades)


class PorDistribucion(Modelo):
    """Véase `Supervivencia.desde_distribucion`."""

    def __init__(self, X: Distribucion, raiz: float) -> None:
        self._X = distribucion("X", X)
        inicio, limite = X.support()
        if inicio < 0:
            raise v.invalido("X", X, "ser una edad, no negativa", "Recórtala con X.dado(mayor_que=0).")
        if (atomos := X.atomos()[0]).size and (atomos[0] < limite or not limite):
            raise ParametroInvalido(
                f"X debe ser continua, pero tiene un átomo a la edad {texto(atomos[0])}. Si tus datos son "
                "probabilidades por año, usa TablaDeVida.desde_qx."
            )
        self.edades, self.raiz = (0.0, limite), v.positivo("raiz", raiz)

    def __repr__(self) -> str:
        return _llamada("desde_distribucion", self, self._X)

    def _H(self, x: Arreglo) -> Arreglo:
        """−ln P(X ≥ x)."""
        X, vivos = self._X, self._X._nucleo.sf(x) + self._X._nucleo.pmf(x)
        h = -np.log(vivos)
        if (casi_todos := (vivos > 0.5) & (x < self.edades[1])).any():
            h[casi_todos] = -np.log1p(-X._nucleo.cdf(x[casi_todos]))
        if (casi_nadie := (vivos < MINIMO_FIABLE) & (x < self.edades[1])).any():
            h[casi_nadie] = -X._nucleo.logsf(x[casi_nadie])
        return h

    def _fuerza(self, x: Arreglo, t: Arreglo) -> Arreglo:
        y = x + t
        h = self._H(y)
        fuerza = self._X._nucleo.pdf(y) * np.exp(h)
        if (lejos := (h > _SIN_CIFRAS) & (y < self.edades[1])).any():
            fuerza[lejos] = np.exp(self._X._nucleo.logpdf(y[lejos]) + h[lejos])
        return fuerza

    def _integrada(self, x: Arreglo, t: Arreglo) -> Arreglo:
        inicial, final = self._H(x), self._H(x + t)
        h = np.where(np.isinf(final), np.inf, np.maximum(final - inicial, 0))
        # Donde la resta perdería cifras, se integra la fuerza.
        if (corto := (h < 0.01 * inicial) & self._X._nucleo.es_suave(x, x + t)).any():
            h[corto] = _integral_corta(lambda y, _: self._fuerza(y, np.zeros_like(y)), x[corto], t[corto])
        return h

    def _error(self, cantidad: str, x: Arreglo, t: Arreglo) -> float:
        y = np.r_[x, x + t]
        y = y[(y > self._X._nucleo.soporte[0]) & (y < self.edades[1])]
        return max(self._X._nucleo.error("sf", y), 4 * EPSILON * self._H(x).max()) if y.size else 0.0

    def _tiene_cifras(self, x: Arreglo) -> Arreglo:
        h = self._H(x)
        return (h < _CASI_SIN_CIFRAS) | np.isfinite(
            h + self._X._nucleo.logsf(np.minimum(2 * x, (x + self.edades[1]) / 2))
        )

    def _primera_muerte(self, x: float) -> float:
        return self._X._nucleo.soporte[0]

    def _quiebres(self) -> Arreglo:
        return self._X._nucleo.singularidades

    def _cola(self) -> Cola:
        return self._X._nucleo.colas[1]

    def _vida_futura(self, x: float) -> Distribucion:
        return self._X if x == 0 else super()._vida_futura(x)
