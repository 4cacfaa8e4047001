"""Integrales sobre un total: E[h(S)] en su parte continua, y el área bajo su supervivencia."""

import math

import numpy as np

from ...._base.tipos import Arreglo, Funcion
from ...._numerico.cuadratura import Estimacion, integrar, resto_geometrico, sumar
from ...._numerico.medidas import Medida
from ...._numerico.paneles import _medir, gauss, refinar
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
    if not (atomos := X._tabla_de_atomos[0]).size:
        return X._integrar(h, a, b)
    total = X._integrar(h, a, b)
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
    forma, partes = ley.forma, []
    inicio, fin = (a, b)[::lado]
    if lado * (fin - forma.centro) <= 0:
        return Estimacion()
    primero = int(forma.intervalos(np.array([inicio]), lado)[0]) if lado * (inicio - forma.centro) > 0 else 0
    for k in range(primero, primero + 1100):
        desde, hasta = np.clip(sorted((forma.borde(k, lado), forma.borde(k + 1, lado))), a, b)
        acumulada = previa + sum(parte.magnitud for parte in partes)
        if desde < hasta:
            partes.append(_en_un_intervalo(ley, h, desde, hasta, lado, quiebres, acumulada))
        ultimo = (desde, hasta)[lado > 0]
        if ultimo == fin or abs(ultimo) >= 1e300 or ley.se_anula(ultimo, lado):
            break
        if partes and not math.isfinite(partes[-1].valor):
            return Estimacion(sumar(partes).valor, math.inf, math.inf)
        if (
            len(partes) > 1
            and max(partes[-1].magnitud, 1e-6 * partes[-2].magnitud) < 1e-3 * _META * acumulada
        ):
            break
        if math.isinf(fin) and len(partes) >= _INTERVALOS_HACIA_EL_INFINITO and forma.pesados:
            bordes = sorted([ultimo, ultimo + (ultimo - forma.centro), fin])
            partes.append(integrar(h, bordes, lambda x: ley.densidad_del_resto(x, lado, 0 * x)[0]))
            break
        if fin == forma.soporte[lado > 0] and math.isfinite(fin) and acumulada and len(partes) > 2:
            agotado = len(partes) >= _INTERVALOS_HACIA_UN_EXTREMO or abs(fin - ultimo) < 1e-9 * abs(fin)
            falta = resto_geometrico(*(parte.valor for parte in partes[-3:]))
            if agotado or (abs(fin - ultimo) < 1e-3 * forma.escala and falta.error < _META * acumulada):
                partes.append(falta)
                break
    return sumar([Estimacion(), *partes])


def _en_un_intervalo(
    ley: LeyTotal, h: Funcion, a: float, b: float, lado: int, quiebres: Arreglo, acumulada: float
) -> Estimacion:
    def integrando(x: Arreglo, cual: int = 0) -> Arreglo:
        alturas = h(x)
        # Donde h·f no puede pesar frente a lo ya integrado, la densidad no necesita precisión relativa.
        piso = np.nan_to_num(0.1 * acumulada / ((b - a) * np.abs(alturas)), nan=0.0)
        densidad = ley.densidad_del_resto(x, lado, piso)[cual]
        return np.where(densidad == 0, 0.0, (np.abs(alturas) if cual else alturas) * densidad)

    bordes = np.union1d(np.linspace(a, b, 5), quiebres[(quiebres > a) & (quiebres < b)])
    paneles = refinar(
        integrando, _medir(integrando, bordes[:-1], bordes[1:]), lambda m: 2 * _META * (m.sum() + acumulada)
    )
    de_la_densidad = gauss(lambda x: integrando(x, 1), paneles.a, paneles.b, 8).sum()
    return Estimacion(
        float(paneles.valor.sum()), float(paneles.error.sum() + de_la_densidad), float(paneles.magnitud.sum())
    )


def integrar_cola(ley: LeyTotal, a: Arreglo, b: Arreglo, quiebres: Arreglo) -> tuple[Arreglo, Arreglo]:
    """La integral de la supervivencia en cada [a, b], sin restar dos excesos, y su error."""
    forma, puntos = ley.forma, np.union1d(a, b)
    interiores = [ley.atomos.valores, quiebres]
    if ley.con_densidad:
        for lado in (1, -1):
            ultimo = min(int(forma.intervalos(puntos, lado).max()), 1100 if lado > 0 else 8)
            interiores.append(np.array([forma.borde(k, lado) for k in range(ultimo + 1)]))
    bordes = np.unique(np.clip(np.concatenate([puntos, *interiores]), puntos[0], puntos[-1]))
    if ley.con_densidad:

        def cola(x: Arreglo, cual: int = 0) -> Arreglo:
            return ley.evaluar(x, 1)[cual]

        paneles = refinar(cola, _medir(cola, bordes[:-1], bordes[1:]), lambda m: 100 * _META * m + 1e-300)
        bordes, areas = paneles.bordes, paneles.valor
        errores = paneles.error + gauss(lambda x: cola(x, 1), paneles.a, paneles.b, 2)
    else:
        areas, errores = np.array(ley.evaluar(bordes[:-1], 1)) * np.diff(bordes)
    cortes = np.searchsorted(bordes, np.column_stack([a, b]).ravel())
    return np.add.reduceat(np.r_[areas, 0.0], cortes)[::2], np.add.reduceat(np.r_[errores, 0.0], cortes)[::2]
