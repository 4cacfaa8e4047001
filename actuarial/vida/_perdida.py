"""La pérdida de una póliza como función del momento de la muerte, y de ahí su distribución.

Entre dos fechas de pago consecutivas, la pérdida es constante, y entonces da un átomo, o cambia solo por
lo que se paga de manera continua, y entonces da un tramo con densidad.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from actuarial._base.errores import ParametroInvalido
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON
from actuarial.biometria import Supervivencia, interno
from actuarial.probabilidad import Constante, Discreta, Distribucion, Mezcla
from actuarial.seguro import Suma
from actuarial.vida._argumentos import MAXIMO_DE_ANIOS
from actuarial.vida._cartera import Cartera
from actuarial.vida._clases import clases
from actuarial.vida._contrato import Concepto, Contrato
from actuarial.vida._pagos import INSTANTE, Muerte
from actuarial.vida._por_tramos import PerdidaContinua, Tramos
from actuarial.vida._valoracion import PRIMER_HORIZONTE

#: Cada póliza distinta es un sumando del total, y cuesta unos milisegundos.
MAXIMO_DE_POLIZAS_DISTINTAS = 5000
#: Una probabilidad que, sumada a 1, no lo cambia.
_DESPRECIABLE = EPSILON / 16
_BENEFICIOS = ("muerte", "renta", "supervivencia")


class _Poliza(NamedTuple):
    """Una sola póliza, en vigor a los `t` años. Sus conceptos tienen números, y son positivos si se pagan."""

    modelo: Supervivencia
    delta: float
    edad: float
    t: float
    fin: float
    conceptos: list[Concepto]


def perdida_total(cartera: Cartera, t: Arreglo, prima: Arreglo | None) -> Distribucion:
    """La pérdida de una cartera con la forma de `t`. Sin `prima`, el valor presente de sus beneficios."""
    contrato = cartera.contrato
    conceptos = [c for c in contrato.conceptos if prima is not None or c.rubro in _BENEFICIOS]
    if prima is not None:
        por_prima = {"primas": -prima, "comisiones": prima}
        conceptos = [c._replace(factor=c.factor * por_prima.get(c.rubro, 1)) for c in conceptos]
    (cuales, duraciones, *factores), clase = clases(
        contrato.clase, t, *(np.asarray(c.factor) for c in conceptos)
    )
    if cuales.size > MAXIMO_DE_POLIZAS_DISTINTAS:
        raise ParametroInvalido(
            f"La distribución del total admite {MAXIMO_DE_POLIZAS_DISTINTAS} pólizas distintas, y la cartera "
            f"tiene {cuales.size}. Redondea edades y sumas: las pólizas iguales cuentan como una."
        )
    perdidas = []
    for i, (cual, duracion) in enumerate(zip(cuales, duraciones.tolist(), strict=True)):
        suyos = [
            _de_una_poliza(contrato, c, cual, factor[i])
            for c, factor in zip(conceptos, factores, strict=True)
            if factor[i]
        ]
        edad, fin = contrato.calendario.edad[cual], contrato.calendario.fin[cual]
        with np.errstate(all="ignore"):
            perdidas.append(_distribucion(_Poliza(cartera.modelo, cartera.delta, edad, duracion, fin, suyos)))
    return perdidas[0] if clase.size == 1 else Suma([perdidas[i] for i in clase.ravel().tolist()])


def _de_una_poliza(contrato: Contrato, concepto: Concepto, clase: int, factor: float) -> Concepto:
    desde, hasta, origen = (contrato.de_las_clases(fecha)[clase] for fecha in concepto.fechas)
    return concepto._replace(factor=factor, desde=desde, hasta=hasta, origen=origen)


def _distribucion(poliza: _Poliza) -> Distribucion:
    if poliza.t > poliza.fin + INSTANTE:
        return Constante(0)
    tramos = _hasta_donde_pesa(poliza)
    planos = tramos.final == tramos.inicial
    if planos.all():
        return Discreta(tramos.inicial, tramos.masa)
    continua = PerdidaContinua(poliza.modelo, poliza.delta, Tramos(*(columna[~planos] for columna in tramos)))
    if (peso := math.fsum(tramos.masa[planos])) < _DESPRECIABLE:
        return continua
    atomos = Discreta(tramos.inicial[planos], tramos.masa[planos] / peso)
    return Mezcla([atomos, continua], [peso, math.fsum(tramos.masa[~planos])])


def _hasta_donde_pesa(poliza: _Poliza) -> Tramos:
    """Los tramos hasta el vencimiento, o hasta que alargarlos ya no cambia los primeros cuatro momentos."""
    falta = min(poliza.fin - poliza.t, poliza.modelo.edades[1] - poliza.edad - poliza.t + 1)
    horizonte = PRIMER_HORIZONTE
    while horizonte < falta:
        tramos = _tramos(poliza, horizonte)
        if tramos.edad[-1] < poliza.edad + poliza.t + horizonte - INSTANTE:
            return tramos  # No llega nadie.
        cambio = np.ptp(tramos.inicial[tramos.masa.size // 2 :]) / (np.abs(tramos.inicial) @ tramos.masa or 1)
        if cambio < EPSILON or tramos.masa[-1] * (1 + cambio) ** 4 < _DESPRECIABLE:
            return tramos
        if (horizonte := 2 * horizonte) > MAXIMO_DE_ANIOS:
            raise ParametroInvalido(
                f"Con esta base técnica, lo que pasa después de {MAXIMO_DE_ANIOS} años aún pesa en la "
                "distribución, y quizá sus momentos son infinitos. Indica un plazo."
            )
    return _tramos(poliza, max(falta, 0))


def _fechas(concepto: Concepto, t: float, horizonte: float) -> Arreglo:
    """Los años que faltan para cada fecha de pago del concepto que cae dentro de su cobertura."""
    if math.isinf(m := concepto.pago.m):
        return np.empty(0)
    desde, hasta = max(concepto.desde, t) - INSTANTE, min(concepto.hasta - INSTANTE, t + horizonte + INSTANTE)
    primera, ultima = (math.ceil((fecha - concepto.origen) * m) for fecha in (desde, hasta))
    return concepto.origen - t + np.arange(primera, ultima) / m


def _tramos(poliza: _Poliza, horizonte: float) -> Tramos:
    """La pérdida si se muere en cada tramo. El último reúne a quienes pasan del horizonte."""
    modelo, delta, edad, t, _, conceptos = poliza
    aniversarios = np.arange(math.ceil(t), t + horizonte) - t
    limites = [fecha - t for c in conceptos for fecha in (c.desde, c.hasta)] + [modelo.edades[1] - edad - t]
    todas = np.concatenate(
        [[0, horizonte], aniversarios, limites, *(_fechas(c, t, horizonte) for c in conceptos)]
    )
    todas = np.unique(np.clip(todas, 0, horizonte))
    desde = todas[np.diff(todas, prepend=-1) > INSTANTE]
    hasta = np.append(desde[1:], math.inf)
    masa = interno.muertes(modelo, np.full(desde.size, edad + t), desde, hasta)
    hasta[-1] = desde[-1]
    con_vivos = slice(np.flatnonzero(masa)[-1] + 1)  # Después no se le pregunta a la función de un monto.
    desde, hasta, masa = desde[con_vivos], hasta[con_vivos], masa[con_vivos]
    # Lo que vale, al empezar cada tramo, pagar 1 al año durante todo él.
    continuo = (hasta - desde) * exprel(-delta * (hasta - desde))
    inicial, final, ritmo, bruto = np.zeros((4, desde.size))
    for concepto in conceptos:
        al_empezar, al_acabar, suyo = _aporte(concepto, poliza, horizonte, (desde, hasta), continuo)
        inicial, final, ritmo = inicial + al_empezar, final + al_acabar, ritmo + suyo
        bruto += np.abs(suyo)
    hay = masa > 0
    # Los pagos continuos pueden compensarse; y quien llega a la edad límite muere en el acto.
    plano = (np.abs(ritmo) <= 8 * EPSILON * bruto) | (edad + t + desde > modelo.edades[1] - INSTANTE)
    final = np.where(plano, inicial, final)
    return Tramos(*(c[hay] for c in (edad + t + desde, hasta - desde, inicial, final, ritmo, masa)))


def _aporte(
    concepto: Concepto, poliza: _Poliza, horizonte: float, bordes: tuple[Arreglo, Arreglo], continuo: Arreglo
) -> tuple[Arreglo, Arreglo, Arreglo]:
    """Lo que un concepto suma a la pérdida si se muere al empezar cada tramo o al acabarlo, y a qué ritmo."""
    (desde, hasta), t, delta, m = bordes, poliza.t, poliza.delta, concepto.pago.m
    reloj = t + desde + 2 * INSTANTE
    cubre = (reloj > concepto.desde) & (reloj < concepto.hasta)
    montos = concepto.factor * cubre.astype(float)
    if concepto.por_anio:
        montos[cubre] *= concepto.por_anio.en(np.floor(reloj[cubre]) + 1)
    descontados, quieto = montos * np.exp(-delta * desde), np.zeros(desde.size)
    if isinstance(concepto.pago, Muerte):
        if math.isinf(m):
            return descontados, montos * np.exp(-delta * hasta), -delta * descontados
        pago = concepto.origen - t + (np.floor((reloj - concepto.origen) * m) + 1) / m
        return (valor := montos * np.exp(-delta * pago)), valor, quieto
    if math.isinf(m):
        acumulado = np.cumsum(descontados * continuo)
        return np.r_[0, acumulado[:-1]], acumulado, descontados
    fechas = _fechas(concepto, t, horizonte)
    se_paga = np.diff(np.searchsorted(fechas, desde + 2 * INSTANTE), prepend=0)
    return (valor := np.cumsum(descontados * se_paga / m)), valor, quieto
