"""Integrales sobre un total: E[h(S)] en su parte continua, y el área bajo su supervivencia."""

import functools
import math

import numpy as np

from ...._base.tipos import Arreglo, Funcion
from ...._numerico.cuadratura import Estimacion, integrar, sumar
from ...._numerico.medidas import Medida
from ...._numerico.paneles import Paneles, gauss, medir, refinar, repartir_en_celdas
from ...._numerico.redondeo import arriba
from ....probabilidad.distribucion import Distribucion
from .ley import LeyTotal
from .monto import Monto

_META = 1e-9
_INTERVALOS_HACIA_EL_INFINITO = 14
_INTERVALOS_HACIA_UN_EXTREMO = 30
_MAXIMO_DE_DESPLAZAMIENTOS = 400


def integrar_densidad(ley: LeyTotal, h: Funcion, a: float, b: float, quiebres: Arreglo) -> Estimacion:
    """La integral de h por la densidad entre dos puntos del soporte."""
    partes = [Estimacion(), *(_desplazada(pesos, monto, h, a, b) for pesos, monto in ley.exacta.desplazadas)]
    if ley.con_resto:
        for lado in (1, -1):
            partes.append(_resto(ley, h, a, b, lado, quiebres, sumar(partes).magnitud))
    return sumar(partes)


def _desplazada(pesos: Medida, monto: Monto, h: Funcion, a: float, b: float) -> Estimacion:
    """La parte con un solo monto continuo. La integra el propio monto, que conoce sus singularidades."""
    X, (menor, mayor) = monto.X, monto.soporte
    entra = (pesos.valores + mayor > a) & (pesos.valores + menor < b)
    valores, masas = pesos.valores[entra], pesos.masas[entra]
    if not valores.size:
        return Estimacion()
    if valores.size > _MAXIMO_DE_DESPLAZAMIENTOS:
        valores, masas = (v[masas > 1e-22 * masas.max()] for v in (valores, masas))
    partes = [Estimacion()]
    entera = (valores + menor >= a) & (valores + mayor <= b)
    # Las que el intervalo corta van una por una si pesan; las demás comparten una sola integral.
    solas = np.argsort(-masas * ~entera)[: min(int((~entera).sum()), 12)]
    grupos = [(np.array([i]), a - valores[i], b - valores[i]) for i in solas]
    if (demas := np.setdiff1d(np.arange(valores.size), solas)).size:
        grupos.append((demas, a - valores[demas].max(), b - valores[demas].min()))
    for cuales, desde, hasta in grupos:

        def suma(y: Arreglo, cuales: Arreglo = cuales) -> Arreglo:
            salida = np.empty(y.size)
            filas = max(2**18 // cuales.size, 1)
            for i in range(0, y.size, filas):
                x = y[i : i + filas, None] + valores[cuales]
                alturas = h(np.clip(x, a, b).ravel()).reshape(x.shape)
                dentro = ((x >= a) & (x <= b)) | entera[cuales] | (cuales.size == 1)
                salida[i : i + filas] = np.where(dentro, alturas, 0.0) @ masas[cuales]
            return salida

        if (desde := max(desde, menor)) < (hasta := min(hasta, mayor)):
            partes.append(_continua(X, suma, desde, hasta))
    return sumar(partes)


def _continua(X: Distribucion, h: Funcion, a: float, b: float) -> Estimacion:
    """E[h(X); a < X ≤ b] sin los átomos."""
    total, atomos = X._integrar(h, a, b), X._tabla_de_atomos[0]
    dentro = (atomos > arriba(a)) & (atomos <= arriba(b))
    if not dentro.any():
        return total
    de_atomos = float(h(atomos[dentro]) @ X._tabla_de_atomos[1][dentro])
    if not math.isfinite(de_atomos):
        return X._integrar_densidad(h, a, b)
    return total._replace(valor=total.valor - de_atomos, error=total.error + 1e-15 * abs(de_atomos))


def _resto(
    ley: LeyTotal, h: Funcion, a: float, b: float, lado: int, quiebres: Arreglo, previa: float
) -> Estimacion:
    """El resto a un lado del centro, intervalo por intervalo, hasta que deja de aportar."""
    forma, partes = ley.forma, [Estimacion()]
    inicio, fin = (a, b)[::lado]
    if lado * (fin - forma.centro) <= 0:
        return Estimacion()
    primero = int(forma.intervalos(np.array([inicio]), lado)[0])
    for k in range(primero, primero + 1100):
        desde, hasta = np.clip(sorted((forma.borde(k, lado), forma.borde(k + 1, lado))), a, b).tolist()
        if desde < hasta:
            bordes = np.union1d(
                np.linspace(desde, hasta, 3), quiebres[(quiebres > desde) & (quiebres < hasta)]
            )
            partes.append(_por_la_cola(ley, h, bordes, lado, previa + sumar(partes).magnitud))
        penultimo, ultimo = (desde, hasta)[::lado]
        if not math.isfinite(partes[-1].valor):
            return Estimacion(sumar(partes).valor, math.inf, math.inf)
        if ultimo == fin or abs(ultimo) >= 1e300 or ley.se_anula(ultimo, lado):
            break
        antes, altura = h(np.array([penultimo, ultimo])).tolist()
        acumulada = previa + sumar(partes).magnitud
        piso = np.array([1e-3 * acumulada / abs(altura) if altura else 0.0])
        masa = float(ley.cola_del_resto(np.array([ultimo]), lado, piso)[0][0])
        falta = (
            Estimacion(masa * altura, masa * abs(altura - antes), masa * abs(altura))
            if masa
            else Estimacion()
        )
        if math.isfinite(fin) and fin == forma.soporte[lado > 0] and abs(fin - ultimo) < 1e-3 * forma.escala:
            if falta.error < _META * acumulada or k > primero + _INTERVALOS_HACIA_UN_EXTREMO:
                partes.append(falta)
                break
        elif masa < 1e-12 * forma.totales.varios and falta.magnitud < 1e-3 * _META * acumulada:
            break
        elif (
            math.isinf(fin) and forma.pesados and masa < 1e-6 and k >= primero + _INTERVALOS_HACIA_EL_INFINITO
        ):
            lejanos = sorted([ultimo, 2 * ultimo - forma.centro, fin])
            partes.append(integrar(h, lejanos, lambda x: ley.resto(x, 0, lado, 0 * x, 1, 0 * x)[0]))
            break
    return sumar(partes)


@functools.cache
def _lobatto() -> tuple[Arreglo, Arreglo]:
    """Nodos en [0, 1], y la matriz que lleva los valores de F en ellos a los pesos de ∫ h dF."""
    legendre = np.polynomial.Legendre.basis(16)
    x = np.r_[-1.0, legendre.deriv().roots(), 1.0]
    alturas = legendre(x)
    derivada = alturas[:, None] / alturas / (x[:, None] - x + np.eye(x.size))
    derivada -= np.diag(derivada.sum(axis=1))
    return (x + 1) / 2, (derivada * (2 / (16 * 17 * alturas**2))[:, None]).T


def _por_la_cola(ley: LeyTotal, h: Funcion, bordes: Arreglo, lado: int, acumulada: float) -> Estimacion:
    """∫ h dF con los valores de la cola, que es precisa también donde la densidad no es suave."""
    t, a_pesos = _lobatto()

    def medir(a: Arreglo, b: Arreglo) -> Arreglo:
        x = a[:, None] * (1 - t) + b[:, None] * t
        alturas = h(x.ravel()).reshape(x.shape)
        # Donde h no puede pesar frente a lo ya integrado, la cola no necesita precisión relativa.
        mayor = np.abs(alturas).max(axis=1)
        piso = np.repeat(np.where(mayor > 0, 0.1 * acumulada / mayor, 1.0), t.size)
        cola, error = np.reshape(ley.cola_del_resto(x.ravel(), lado, np.fmax(piso, 0.0)), (2, *x.shape))
        pesos = -lado * (cola - cola[:, :1]) @ a_pesos
        terminos = np.where(pesos == 0, 0.0, alturas * pesos)
        ruido = np.where(error[:, 1:] > 0, np.abs(np.diff(alturas, axis=1)) * error[:, 1:], 0.0).sum(axis=1)
        en_los_bordes = np.where(error > 0, np.abs(alturas) * error, 0.0)[:, [0, -1]].T
        return np.array([terminos.sum(axis=1), ruido, np.abs(terminos).sum(axis=1), *en_los_bordes])

    a, b = bordes[:-1], bordes[1:]
    enteros = medir(a, b)
    total = np.array([0.0, enteros[3, 0] + enteros[4, -1], 0.0])
    for ronda in range(60):
        medio = (a + b) / 2
        a, b = np.concatenate([a, medio]), np.concatenate([medio, b])
        mitades = medir(a, b)
        valor, ruido, magnitud = mitades[:3].reshape(3, 2, -1).sum(axis=1)
        cambio = np.abs(valor - enteros[0])
        sigue = cambio > _META * (acumulada + total[2] + magnitud.sum()) + 0.3 * ruido
        if ronda == 59 or sigue.sum() > 500:
            sigue[:] = False
        total += np.array([valor, cambio + ruido, magnitud])[:, ~sigue].sum(axis=1)
        if not sigue.any():
            break
        a, b, enteros = a[sigue := np.tile(sigue, 2)], b[sigue], mitades[:, sigue]
    return Estimacion(*total.tolist())


def integrar_cola(
    ley: LeyTotal, cola: Funcion, a: Arreglo, b: Arreglo, quiebres: Arreglo
) -> tuple[Arreglo, Arreglo]:
    """La integral de `cola`, que es la supervivencia, en cada [a, b], sin restar dos excesos, y su error."""
    forma, puntos = ley.forma, np.union1d(a, b)
    hitos = [ley.atomos.valores, quiebres]
    if ley.con_densidad:
        for lado in (1, -1):
            ultimo = min(int(forma.intervalos(puntos, lado).max()), 1100 if lado > 0 else 8)
            escalones = np.array([forma.borde(k, lado) for k in range(ultimo + 1)])
            # Junto a un extremo del soporte no hace falta más detalle que el de las celdas.
            hitos.append(escalones[np.abs(escalones - forma.soporte[lado > 0]) > (b - a).min()])
    bordes = np.unique(np.clip(np.concatenate([puntos[[0, -1]], *hitos]), puntos[0], puntos[-1]))
    if ley.con_densidad:

        def del_total(paneles: Paneles) -> Arreglo:
            return gauss(lambda x: ley.evaluar(x, 1)[1], paneles.a, paneles.b, 2)

        paneles = medir(cola, bordes[:-1], bordes[1:])
        meta = np.fmax(100 * _META, min(del_total(paneles).sum() / paneles.valor.sum(), 1e-2))
        paneles = refinar(cola, paneles, lambda m: meta * m + 1e-300)
        bordes, areas, panel = repartir_en_celdas(cola, paneles, puntos)
        errores = (paneles.error + del_total(paneles))[panel] * np.where(
            areas > 0, areas / paneles.valor[panel], 0.0
        )
    else:
        bordes = np.union1d(bordes, puntos)
        areas, errores = np.array(ley.evaluar(bordes[:-1], 1)) * np.diff(bordes)
    cortes = np.searchsorted(bordes, np.column_stack([a, b]).ravel())
    return np.add.reduceat(np.r_[areas, 0.0], cortes)[::2], np.add.reduceat(np.r_[errores, 0.0], cortes)[::2]
