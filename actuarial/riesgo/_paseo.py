"""La ruina en tiempo discreto: elige el camino más exacto hacia los núcleos del paseo."""

import math

import numpy as np

from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import retener_avisos
from actuarial._base.memoria import perezoso
from actuarial._base.tipos import TOL_AGREGADO, TOL_CUADRATURA, TOL_FORMULA, Arreglo, Funcion
from actuarial._base.umbrales import EPSILON
from actuarial._numerico.ruina import paseo
from actuarial._numerico.ruina.refinamiento import divisor_comun, fracciones_vecinas, interpolar, refinar
from actuarial.probabilidad import Distribucion
from actuarial.probabilidad._costosas import isf_aproximada
from actuarial.riesgo._discretizacion import (
    colas_medias,
    dispersion_de,
    multiplo,
    submultiplo,
    tolerancia_para,
)
from actuarial.seguro.agregados._aproximados import suavizada

#: La masa de la cola izquierda que se puede llevar a su primer punto sin que se note.
_MASA_INVISIBLE = 1e-13
#: Unos átomos que suman menos que esto apenas quiebran la ruina.
_ATOMOS_LIGEROS = 1e-4
#: La cola de un total se corta donde baja de esta fracción de la ruina en el primer periodo, salvo que
#: ese nivel sea ya diminuto.
_SALTO_IMPROBABLE, _NIVEL_DIMINUTO = 1e-8, 1e-30


class Paseo:
    """El paseo de saltos W − c, cuyo máximo decide la ruina en tiempo discreto.

    Un total con millones de átomos se suaviza, salvo en el primer periodo: la retícula no los distinguiría.
    """

    def __init__(self, W: Distribucion, prima: float, ajuste: float) -> None:
        self._original, W = W, suavizada(W)
        self.W, self.prima, self.ajuste = W, prima, ajuste
        self.atomos, self.masas = W._nucleo.atomos
        with retener_avisos():  # Solo orientan.
            centro, dispersion = W.median(), dispersion_de(W)
        # La masa que queda por debajo de este punto no se nota.
        minimo, alcance = W.support()[0], dispersion
        while (
            centro - alcance > minimo
            and en_un_punto(W._nucleo.cdf, centro - alcance) > _MASA_INVISIBLE * dispersion / alcance
        ):
            alcance *= 1.5
        self.minimo = max(minimo, centro - alcance)
        self.escala = min(dispersion, prima - self.minimo) if prima > self.minimo else dispersion

    def ruina(self, u: Arreglo, horizonte: float) -> tuple[Arreglo, Arreglo]:
        """La ruina y su error relativo, por el camino más exacto que admita la distribución."""
        if not self.W._nucleo.tiene_densidad:
            menor = abs(self.prima - self.minimo) / 2**14 or self.escala / 2**14
            try:
                if paso := divisor_comun(self.atomos - self.prima, menor):
                    return self._exacta(self.prima, paso, u, horizonte)
                if paso := divisor_comun(self.atomos - self.atomos[0], 16 * menor):
                    return self._entre_primas(paso, u, horizonte)
            except paseo.DemasiadoGrande:
                pass  # Queda una retícula más gruesa que la de la distribución.
        base, tramo, suave = self._alineacion
        valores, errores = np.zeros(u.size), np.full(u.size, math.inf)
        if (0 < tramo < self.escala or not suave) and self.masas.sum() < _ATOMOS_LIGEROS:
            # Los átomos de un agregado grande casi nunca se notan: se prueba sin seguirlos.
            valores, errores = self._refinada(
                u, horizonte, base, 0.0, suave=True, separaciones=(1,), niveles=5
            )
        if (faltan := errores > tolerancia_para(horizonte) / 3).any():
            valores[faltan], errores[faltan] = self._refinada(
                u[faltan], horizonte, base, tramo, suave=suave, separaciones=() if suave else (1, 5)
            )
        return valores, errores

    def _maximo(
        self, colas: Funcion, prima: float, paso: float, capital: float, cuantos: int, horizonte: float
    ) -> tuple[Arreglo, Arreglo]:
        piso = min(-1, math.floor((self.minimo - prima) / paso + TOL_CUADRATURA))
        if horizonte < math.inf:
            return paseo.recursion(colas, piso, int(horizonte), cuantos, capital, self.ajuste * paso)

        def exceso(k: int) -> float:
            return float(self.W.stop_loss(prima + k * paso)) / paso

        return paseo.wiener_hopf(colas, exceso, piso, cuantos, capital)

    def _exacta(self, prima: float, paso: float, u: Arreglo, horizonte: float) -> tuple[Arreglo, Arreglo]:
        """Cuando todos los saltos son múltiplos de `paso`."""
        colas = _con_memoria(lambda k: self.W._nucleo.sf(prima + (k + 0.5) * paso))

        def nucleo(paso: float, u: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
            k = np.floor(np.minimum(u / paso * (1 + TOL_FORMULA), 1 / EPSILON)).astype(int)
            ruina, ruido = self._maximo(colas, prima, paso, k.max(), k.max() + 1, horizonte)
            return ruina[k], ruido[k], np.zeros(u.size)

        return refinar(nucleo, u, np.full(u.size, paso), tolerancia_para(horizonte), exacto=True)

    def _llega_a_cero(
        self, prima: float, paso: float, u: Arreglo, horizonte: float
    ) -> tuple[Arreglo, Arreglo]:
        """Como `_exacta`, pero tocar el cero cuenta: con una prima algo menor sería la ruina."""
        pagos, masas = self.atomos, self.masas
        quedan = prima - pagos > paso / 2
        capitales = np.concatenate([u, prima - pagos[quedan]]) - TOL_AGREGADO * paso
        valores, errores = self._exacta(prima, paso, np.maximum(capitales[: u.size], 0), horizonte)
        if (sin_capital := capitales[: u.size] < 0).any():
            valores[sin_capital] = masas[~quedan].sum()
            if quedan.any():
                despues, error = self._exacta(prima, paso, capitales[u.size :], horizonte - 1)
                valores[sin_capital] += masas[quedan] @ despues
                errores[sin_capital] = error.max()
        return valores, errores

    def _entre_primas(self, paso: float, u: Arreglo, horizonte: float) -> tuple[Arreglo, Arreglo]:
        """Cuando solo la prima se sale de la retícula: la ruina queda entre las de dos primas vecinas."""
        origen, resultado = self.atomos[0], None
        x = (self.prima - origen) / paso
        for denominador in (32, 256, 2048, 16384):
            vecinas = fracciones_vecinas(x, denominador)
            if (
                horizonte == math.inf
                and origen + float(vecinas[0]) * paso <= self.W.mean() + TOL_CUADRATURA * paso
            ):
                continue
            try:
                baja, alta = ((origen + float(f) * paso, paso / f.denominator) for f in vecinas)
                mayor, error = self._exacta(*baja, u, horizonte)
                menor, otro = self._llega_a_cero(*alta, u, horizonte)
            except paseo.DemasiadoGrande:
                break
            peso = (x - float(vecinas[0])) / float(vecinas[1] - vecinas[0])
            valor = mayor + peso * (menor - mayor)
            holgura = np.where(mayor > 0, max(peso, 1 - peso) * np.abs(mayor - menor) / valor, 0)
            resultado = valor, holgura + np.maximum(error, otro)
            if resultado[1].max() <= tolerancia_para(horizonte):
                break
        if resultado is None:
            raise paseo.DemasiadoGrande
        return resultado

    @perezoso
    def _alineacion(self) -> tuple[float, float, bool]:
        """Un divisor de los puntos notables; cada cuánto salta o se quiebra la ruina; si eso es todo."""
        for puntos in (self.W._nucleo.singularidades, self.atomos):
            saltos = puntos[puntos >= self.minimo] - self.prima
            if base := divisor_comun(saltos, self.escala / 128):
                return base, base if saltos.max() > 0 else 0.0, True
        return self.escala, 0.0, not (self.atomos >= self.minimo).any()

    def _corte(self, u: float, horizonte: float) -> float:
        """Un salto tan improbable que no se nota junto a la ruina en el primer periodo.

        Solo se busca en un total, cuya cola remota es cara.
        """
        W, desde = self.W, u + self.prima
        if not W._nucleo.ruido or horizonte == math.inf:
            return math.inf
        # Si el nivel es diminuto, la ruina misma depende de esa cola.
        if (nivel := _SALTO_IMPROBABLE * en_un_punto(W._nucleo.sf, desde) / horizonte) > _NIVEL_DIMINUTO:
            for hasta in (desde + self.escala * 2.0 ** np.arange(3, 7)).tolist():
                if (corte := isf_aproximada(W, nivel, desde, hasta)) < hasta:
                    return corte - self.prima
        return math.inf

    def _refinada(
        self,
        u: Arreglo,
        horizonte: float,
        base: float,
        tramo: float,
        *,
        suave: bool,
        separaciones: tuple[int, ...],
        niveles: int = 11,
    ) -> tuple[Arreglo, Arreglo]:
        """Con pasos que dividen a `base`; `tramo` y `separaciones` son los de `interpolar`."""

        corte = self._corte(float(u.max()), horizonte)

        def nucleo(paso: float, u: Arreglo) -> tuple[Arreglo, Arreglo, Arreglo]:
            def hasta_el_corte(k: Arreglo) -> Arreglo:
                return donde(k * paso < corte, lambda k: colas_medias(self.W, self.prima, paso, k), k, 0.0)

            colas = _con_memoria(hasta_el_corte)
            cuantos, largo = int(u.max() / paso) + 32, multiplo(tramo, paso)
            ruina, ruido = self._maximo(colas, self.prima, paso, u.max() / paso, cuantos, horizonte)
            # Lo que aporta el primer periodo trae los peores saltos: se suma exacto, sin interpolar.
            peso = 1 - ruina[0]
            vigiladas = (1, 5) if tramo and largo < 6 else separaciones
            resto, error, ultimo = interpolar(
                ruina - peso * colas(np.arange(cuantos)), ruina, u / paso, 0.5, largo, separaciones=vigiladas
            )
            return resto + peso * self._original._nucleo.sf(u + self.prima), ruido[ultimo - 3], error

        fino = min(self.escala / 8, tramo / 8 or math.inf)
        pasos = submultiplo(base, np.maximum(u / 2**15, fino))
        return refinar(nucleo, u, pasos, tolerancia_para(horizonte), suave=suave, niveles=niveles)


def _con_memoria(colas: Funcion) -> Funcion:
    """Evita recalcular las colas, que se piden en tramos de enteros consecutivos."""
    primero, tabla = 0, np.empty(0)

    def recordadas(k: Arreglo) -> Arreglo:
        nonlocal primero, tabla
        if k[0] < primero:
            primero, tabla = k[0], np.concatenate([colas(np.arange(k[0], primero)), tabla])
        if k[-1] >= primero + tabla.size:
            nuevos = np.arange(primero + tabla.size, k[-1] + 1)
            agotadas = tabla.size and tabla[-1] == 0
            tabla = np.concatenate([tabla, np.zeros(nuevos.size) if agotadas else colas(nuevos)])
        return tabla[k - primero]

    return recordadas
