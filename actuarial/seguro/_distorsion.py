"""La esperanza de una distribución cuya supervivencia se sustituye por g(S)."""

import math

import numpy as np

from actuarial._base.arreglos import donde, en_un_punto
from actuarial._base.errores import avisar, retener_avisos
from actuarial._base.tipos import TOL_CUADRATURA, Arreglo, Funcion
from actuarial._base.umbrales import EPSILON, MAXIMO_EXPLORADO
from actuarial._numerico.cuadratura import Estimacion, integrar, sumar, sumar_serie
from actuarial._numerico.polinomios import aproximar_monotona
from actuarial._numerico.progreso import con_progreso
from actuarial.probabilidad.distribucion import Distribucion
from actuarial.seguro.agregados._aproximados import con_muchos_atomos
from actuarial.seguro.agregados._motor import distorsion

#: Por debajo de este logaritmo, S está cerca de no caber en un flotante.
_LOG_MINIMO = -600
_PUNTOS_DE_CONTROL = 24
#: Un aporte menor que esta fracción del error admitido no pesa.
_NO_PESA = 1e-3
#: Una cola ligera se redondea a 0 mucho antes de tantas escalas.
_LEJISIMOS = 10_000


@con_progreso("Calculando la prima")
def esperanza_distorsionada(X: Distribucion, g: Funcion, dual: Funcion, cantidad: str) -> float:
    """c + ∫ g(S) a la derecha de c − ∫ (1 − g(S)) a su izquierda, cuando se sabe finita.

    `g` recibe ln S, para llegar a donde S ya no cabe en un flotante; `dual` da 1 − g(S) a partir de F.
    """
    if calculo := con_muchos_atomos(X):
        suavizada = distorsion.esperanza_distorsionada(calculo, lambda S: g(np.log(S)), dual)
        if suavizada.relativo <= X._nucleo.tolerancia or not calculo.en_reticula:
            return X._nucleo.comprobar(suavizada, cantidad)
    inicio, fin = X._nucleo.soporte
    centro = inicio if inicio >= 0 else X._nucleo.centro_y_escala[0]

    def altura(x: Arreglo) -> Arreglo:
        return g(_log_sf(X, x))

    def falta(x: Arreglo) -> Arreglo:
        return dual(np.clip(X._nucleo.cdf(x), 0, 1))

    if not X._nucleo.tiene_densidad:
        puntos = np.union1d(X._nucleo.atomos[0], [centro])
        derecha = puntos[puntos >= centro]
        aportes = _escalones(altura, derecha)
        encima = _sumar_la_lista(X, aportes, altura, derecha[-1])
        pesan = np.searchsorted(aportes.cumsum(), (1 - TOL_CUADRATURA / 10) * aportes.sum())
        derecha = derecha[: 2 + pesan]
        aportes = _escalones(falta, puntos[puntos <= centro])
        debajo = sumar_serie(aportes[aportes > 0], sigue_antes=math.isinf(inicio))
    else:
        if X._nucleo.ruido and (derecha := _lo_que_pesa(X, altura, centro)).size:
            encima = _area_de_un_total(X, altura, derecha)
        else:
            derecha = np.union1d(np.clip(X._nucleo.particion, centro, fin), [centro])
            encima = _area(X, g, np.r_[derecha, fin])
        izquierda = np.clip(X._nucleo.particion, inicio, centro) if inicio < centro else np.empty(0)
        debajo = integrar(falta, np.r_[inicio, izquierda, centro], ruido=X._nucleo.ruido)
    heredado = Estimacion(error=_error_heredado(X, altura, derecha, encima.valor))
    total = sumar([Estimacion(centro, 0.0, abs(centro)), encima, debajo.por(-1), heredado])
    avisar(cantidad, total.relativo, X._nucleo.tolerancia)
    return total.valor


def _sumar_la_lista(X: Distribucion, aportes: Arreglo, altura: Funcion, ultimo: float) -> Estimacion:
    """El área de los escalones, y la que queda tras el último átomo de la lista."""
    if X._nucleo.ruido and en_un_punto(X._nucleo.sf, ultimo) > EPSILON**2:
        # La lista de un total enorme acaba pronto, y su final es demasiado irregular para extrapolarlo.
        falta = en_un_punto(altura, ultimo) * X._nucleo.centro_y_escala[1]
        return Estimacion(float(aportes.sum()), falta, float(aportes.sum()))
    return sumar_serie(aportes[aportes > 0], sigue_despues=math.isinf(X._nucleo.soporte[1]))


def _log_sf(X: Distribucion, x: Arreglo) -> Arreglo:
    logaritmos = np.log(np.clip(X._nucleo.sf(x), 0, 1))
    return donde((logaritmos < _LOG_MINIMO) & (x < X._nucleo.soporte[1]), X._nucleo.logsf, x, logaritmos)


def _escalones(altura: Funcion, x: Arreglo) -> Arreglo:
    return altura(x[:-1]) * np.diff(x) if x.size > 1 else np.empty(0)


def _area(X: Distribucion, g: Funcion, bordes: Arreglo) -> Estimacion:
    if math.isfinite(bordes[-1]):
        return integrar(lambda x: g(_log_sf(X, x)), bordes)

    def peso(x: Arreglo) -> Arreglo:
        """Se anula donde S deja de conocerse: desde ahí, la cuadratura extrapola la cola."""
        logaritmos = _log_sf(X, x)
        return np.where(logaritmos > -np.inf, np.exp(np.maximum(logaritmos, _LOG_MINIMO)), 0.0)

    def cociente(x: Arreglo) -> Arreglo:
        logaritmos = _log_sf(X, x)
        return g(logaritmos) / np.exp(np.maximum(logaritmos, _LOG_MINIMO))

    return integrar(cociente, bordes, peso, ruido=X._nucleo.ruido)


def _lo_que_pesa(X: Distribucion, altura: Funcion, desde: float) -> Arreglo:
    """Puntos hasta donde el área que falta es despreciable, o ninguno si la cola hay que extrapolarla.

    La cola remota de un total es cara, así que se avanza paso a paso.
    """
    (centro, escala), fin = X._nucleo.centro_y_escala, X._nucleo.soporte[1]
    puntos, area, alto = [desde], 0.0, 1.0
    while (previo := puntos[-1]) < fin:
        lejos = previo - centro
        x = centro if lejos < 0 else previo + escala + lejos * (1 if lejos < 100 * escala else 7)
        puntos.append(x := fin if fin - previo < escala / 100 else min(x, previo + 0.75 * (fin - previo)))
        pesaba = alto * (x - desde) > _NO_PESA * X._nucleo.ruido * area
        area += (alto := en_un_punto(altura, x)) * (x - previo)
        # Si S se redondea a 0 tan lejos, y aún pesaba, es que decae muy despacio.
        if (
            x > MAXIMO_EXPLORADO
            or x == previo
            or (not alto and pesaba and math.isinf(fin) and lejos > _LEJISIMOS * escala)
        ):
            return np.empty(0)
        if _ya_no_pesa(X, altura, desde, x, area):
            for _ in range(4):  # El último paso pudo llegar mucho más lejos de lo necesario.
                medio = (previo + x) / 2
                previo, x = (previo, medio) if _ya_no_pesa(X, altura, desde, medio, area) else (medio, x)
            return np.array([*puntos[:-1], x])
    return np.array(puntos)


def _ya_no_pesa(X: Distribucion, altura: Funcion, desde: float, x: float, area: float) -> bool:
    """Si lo que queda tras x es despreciable. El exceso medio delata a una masa diminuta pero lejana."""
    alcance = 0.1 * X._nucleo.ruido * area / alto if (alto := en_un_punto(altura, x)) else math.inf
    if X._nucleo.soporte[1] - x <= alcance:
        return True
    with retener_avisos():
        return x - desde <= alcance and en_un_punto(X._nucleo.stop_loss, x) <= alcance * en_un_punto(
            X._nucleo.sf, x
        )


def _area_de_un_total(X: Distribucion, altura: Funcion, x: Arreglo) -> Estimacion:
    """El área entre el primer punto y el último, en una escala logarítmica que acorta la cola."""
    centro, escala = X._nucleo.centro_y_escala
    desde, unidad = x[0], max(centro - x[0], 0.0) + escala
    area = float(altura((x[:-1] + x[1:]) / 2) @ np.diff(x))
    admitido = max(X._nucleo.ruido * area, 0.03 * _error_heredado(X, altura, x, area))
    ultimo = math.log1p((x[-1] - desde) / unidad)
    trozos = aproximar_monotona(
        lambda s: altura(desde + unidad * np.expm1(s)) * unidad * np.exp(s),
        np.unique(np.minimum(np.r_[0, 4.0 ** np.arange(0.5, 6)], ultimo)),
        np.log1p((X._nucleo.singularidades[X._nucleo.singularidades > desde] - desde) / unidad),
        lambda a, b, _: admitido / np.minimum(np.sqrt(b - a), 100 * (b - a)),
    )
    valor, error = float(trozos.areas.sum()), float(trozos.error @ (trozos.b - trozos.a))
    return Estimacion(valor, error + admitido, valor)


def _error_heredado(X: Distribucion, altura: Funcion, x: Arreglo, area: float) -> float:
    """Lo que pasa al área del error de S. Por ser cóncava, g no amplía un error relativo."""
    if not X._nucleo.ruido or x.size < 2:
        return 0.0
    x = x[np.unique(np.linspace(0, x.size - 1, _PUNTOS_DE_CONTROL).round().astype(int))]
    medios = (x[:-1] + x[1:]) / 2
    aportes = altura(medios) * np.diff(x)
    return sum(
        aportes[i] * min(X._nucleo.error("sf", medios[i : i + 1]), 1.0)
        for i in np.flatnonzero(aportes > _NO_PESA * X._nucleo.tolerancia * area)
    )
