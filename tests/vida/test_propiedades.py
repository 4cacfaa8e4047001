"""Identidades que toda póliza cumple, con modelos, tasas, edades y cláusulas sorteados."""

import math
import pickle

import numpy as np
import pytest

from actuarial import (
    BaseTecnica,
    Decrementos,
    DeMoivre,
    FuerzaConstante,
    Gastos,
    Interes,
    PolizaDeVida,
    Supervivencia,
    TablaDeVida,
    UltimoSobreviviente,
    VidaConjunta,
    datos,
)
from tests.contrato import comprobar_contrato
from tests.vida.modelos import BASE, LEY, SELECTA

MEXICO = datos.tabla("mx-cnsf-2000-i")


def fuerza_con_salto(x):
    return 0.01 + 0.03 * (x > 60.3)


#: Cada modelo, con un intervalo de edades de entrada.
MODELOS = {
    "Makeham": (LEY, 20, 90),
    "tabla": (MEXICO, 12, 95),
    "Balducci": (MEXICO.con_fraccion("balducci"), 60, 95),
    "generacional": (datos.tabla("es-per2020-mujeres", nacimiento=1960, fraccion="constante"), 40, 100),
    "abreviada": (TablaDeVida.desde_qx([0.03, 0.1, 0.4, 1], edades=[0, 5, 60, 80], ax={0: 1, 80: 7}), 0, 70),
    "selecta": (SELECTA.seleccionada(50), 50, 52),
    "con polo": (DeMoivre(omega=100, alfa=0.5), 50, 90),
    "constante": (FuerzaConstante(0.2), 0, 50),
    "con salto y átomo": (Supervivencia.desde_fuerza(fuerza_con_salto, (0, 85.5)), 50, 70),
    "conjunta": (VidaConjunta([MEXICO, LEY], [60.25, 57.6]), 0, 3),
    "último": (UltimoSobreviviente([MEXICO, datos.tabla("co-rv08-mujeres")], [70.25, 67.6]), 0, 3),
    "decrementos": (Decrementos({"muerte": MEXICO, "retiro": 0.03}), 30, 60),
}
FRECUENCIAS = [1, 1, 2, 12, math.inf]
casos = pytest.mark.parametrize(("nombre", "semilla"), [(n, s) for n in MODELOS for s in range(3)])


def cerca(valor, escala=0):
    return pytest.approx(valor, rel=1e-9, abs=1e-11 * escala)


def sortear(nombre, semilla):
    """Un generador, una base técnica y una edad, entera o no."""
    azar = np.random.default_rng([semilla, list(MODELOS).index(nombre)])
    modelo, desde, hasta = MODELOS[nombre]
    edad = azar.uniform(desde, hasta)
    return (
        azar,
        BaseTecnica(modelo, azar.choice([-0.02, 0, 0.03, 0.08])),
        edad if semilla else math.ceil(edad),
    )


def creciente(k):
    return 1000 * (1 + k % 3) if k != 4 else 0


def sortear_poliza(nombre, semilla):
    azar, base, edad = sortear(nombre, semilla)
    plazo, diferido = azar.choice([math.inf, 12, 7.3]), azar.choice([0, 0, 2, 1.4])
    gastos = Gastos(
        inicial=30, renovacion=2, proporcion_inicial=0.4, proporcion_renovacion=0.05, liquidacion=9
    )
    poliza = PolizaDeVida(
        base,
        edad,
        plazo=plazo,
        diferido=diferido,
        muerte=[1000, creciente][azar.integers(2)],
        supervivencia=azar.choice([0, 700]) if plazo < math.inf else 0,
        renta=[0, 0, 50, creciente][azar.integers(4)],
        anios_de_prima=azar.choice([5, diferido + plazo]),
        m_muerte=azar.choice(FRECUENCIAS),
        m_renta=azar.choice(FRECUENCIAS),
        m_prima=azar.choice(FRECUENCIAS),
        gastos=[None, gastos][azar.integers(2)],
    )
    return azar, poliza


@casos
def test_seguro_mas_descuento_por_anualidad_es_uno(nombre, semilla):
    azar, base, x = sortear(nombre, semilla)
    n = [math.inf, 1, azar.integers(2, 40)]
    for m in (1, 4, math.inf):
        d = base.interes.descuento_nominal(m)
        assert base.dotal(x, n, m=m) + d * base.anualidad(x, n, m=m) == cerca([1, 1, 1])


@casos
def test_los_valores_son_las_sumas_de_su_definicion(nombre, semilla):
    azar, base, x = sortear(nombre, semilla)
    modelo, v, m, u = base.mortalidad, base.interes.v, azar.choice([1, 3, 12]), azar.choice([0, 2.5])
    t = u + np.arange(9 * m) / m
    anio = np.array([creciente(int(s + 1e-9) + 1) for s in t])
    seguro = v ** (t + 1 / m) @ modelo.qx(x, 1 / m, diferido=t)
    assert base.seguro(x, 9, diferido=u, m=m) == cerca(seguro)
    vivos = np.where(t < u + 2 - 1e-9, modelo.px(x, u), modelo.px(x, t))
    assert base.anualidad(x, 9, diferido=u, m=m, garantia=2, pago=creciente) == cerca(anio * v**t @ vivos / m)
    vencida = v ** (t + 1 / m) @ modelo.px(x, t + 1 / m) / m
    assert base.anualidad(x, 9, diferido=u, m=m, anticipada=False) == cerca(vencida)


@casos
def test_prospectiva_retrospectiva_y_media_de_la_perdida(nombre, semilla):
    azar, poliza = sortear_poliza(nombre, semilla)
    t = [0, 1, 3, 25 / 12, azar.uniform(0, 5)]
    reservas = poliza.reserva(t)
    assert reservas[0] == 0
    assert poliza.reserva(t, "retrospectiva") == cerca(reservas, 1000)
    assert [poliza.perdida(s).mean() for s in t] == cerca(reservas, 1000)


@casos
def test_reserva_recursiva(nombre, semilla):
    _, base, x = sortear(nombre, semilla)
    gastos = Gastos(
        inicial=30, renovacion=2, proporcion_inicial=0.4, proporcion_renovacion=0.05, liquidacion=9
    )
    poliza = PolizaDeVida(
        base, x, plazo=5, muerte=creciente, supervivencia=500, renta=20, gastos=gastos, anios_de_prima=3
    )
    reservas, G = [0], poliza.prima()
    for k, q in enumerate(base.mortalidad.qx(x + np.arange(5)), 1):
        entra = (G * (k <= 3) * 0.95 - 2 if k > 1 else G * 0.6 - 30) - 20
        al_morir = creciente(k) + 9 * (creciente(k) > 0)
        reservas.append(((reservas[-1] + entra) * (1 + base.interes.i) - q * al_morir) / (1 - q))
    assert reservas[-1] == cerca(509)
    assert poliza.reserva(range(6)) == cerca(reservas, 1000)
    tabla = poliza.tabla()
    assert tabla["reserva"] == cerca(reservas, 1000)
    # Los flujos del principio de cada año, y las muertes de su final, se equilibran.
    al_principio = tabla["primas"] - tabla["gastos"] - tabla["renta"] - tabla["supervivencia"]
    liquidacion = 9 * -np.diff(tabla["vigentes"], append=0) * (tabla["muerte"] > 0)
    saldo = al_principio + liquidacion - base.interes.v * (tabla["muerte"] + liquidacion)
    assert base.interes.valor_presente(saldo) == cerca(0, 1e4)


def perdida_de_una_vida(poliza, prima, T):
    """La pérdida al emitir, pago por pago, de quien muere a los T años."""
    delta, gastos = poliza.base.interes.delta, poliza.gastos or Gastos()
    inicio, fin = poliza.diferido, poliza.diferido + poliza.plazo

    def funcion(monto):
        return monto if callable(monto) else lambda k: monto

    def renta(monto, desde, hasta, m):
        hasta = min(hasta - 1e-9, T + 1e-12)
        if m < math.inf:
            return sum(
                monto(int(t + 1e-9) + 1) * math.exp(-delta * t) / m for t in np.arange(desde, hasta, 1 / m)
            )
        bordes = np.unique(np.clip(np.arange(0, hasta + 1), desde, max(hasta, desde)))
        acumulado = -np.exp(-delta * bordes) / delta if delta else bordes
        return sum(monto(int(t) + 1) * parte for t, parte in zip(bordes, np.diff(acumulado), strict=False))

    def neta(k):
        return prima * (1 - (gastos.proporcion_inicial if k == 1 else gastos.proporcion_renovacion))

    perdida = gastos.inicial + renta(lambda k: gastos.renovacion, 1, fin, 1)
    perdida += renta(funcion(poliza.renta), inicio, fin, poliza.m_renta)
    perdida -= renta(neta, 0, poliza.anios_de_prima, poliza.m_prima)
    if fin <= T:
        suma, cuando = poliza.supervivencia, fin
    else:
        m, suma = poliza.m_muerte, funcion(poliza.muerte)(int(T) + 1) * (inicio <= T)
        cuando = inicio + (math.floor((T - inicio) * m + 1e-12) + 1) / m if m < math.inf else T
    return perdida + (suma + gastos.liquidacion * (suma > 0)) * math.exp(-delta * cuando)


@casos
def test_la_simulacion_coincide(nombre, semilla):
    azar, poliza = sortear_poliza(nombre, semilla)
    n, L, prima = 400, poliza.perdida(), poliza.prima()
    # Con un muestreo estratificado, cada cambio de sentido de la pérdida solo puede errar en 1/n.
    vidas = poliza.base.mortalidad.vida_futura(poliza.edad).ppf((np.arange(n) + azar.random(n)) / n)
    muestra = np.array([perdida_de_una_vida(poliza, prima, T) for T in vidas])
    puntos = np.quantile(muestra, [0.03, 0.2, 0.5, 0.8, 0.97]) + 1e-4
    assert L.cdf(puntos) == pytest.approx([(muestra <= y).mean() for y in puntos], abs=0.02)
    assert L.cdf(puntos) + L.sf(puntos) == cerca(np.ones(5))
    propia = L.rvs(10_000, random_state=semilla)
    assert L.cdf(puntos) == pytest.approx([(propia <= y).mean() for y in puntos], abs=0.02)


@casos
def test_los_momentos_del_valor_presente(nombre, semilla):
    azar, base, x = sortear(nombre, semilla)
    clausulas = {"diferido": azar.choice([0, 1.5]), "m": azar.choice(FRECUENCIAS), "beneficio": creciente}
    Z = PolizaDeVida(
        base, x, muerte=creciente, diferido=clausulas["diferido"], m_muerte=clausulas["m"]
    ).valor_presente()
    assert [Z.moment(k) for k in (1, 2, 3)] == cerca(
        [base.seguro(x, momento=k, **clausulas) for k in (1, 2, 3)]
    )


@pytest.mark.parametrize("nombre", MODELOS)
def test_sobrevive_a_pickle(nombre):
    _, poliza = sortear_poliza(nombre, 1)
    antes, L = pickle.dumps(poliza), poliza.perdida()
    mediana = L.median()
    for copia in (pickle.loads(antes), pickle.loads(pickle.dumps(poliza))):
        assert (copia.reserva(2.5), repr(copia)) == (poliza.reserva(2.5), repr(poliza))
    assert pickle.loads(pickle.dumps(L)).median() == mediana


@pytest.mark.parametrize(
    "clausulas",
    [
        {"plazo": 20, "muerte": 1000, "m_muerte": math.inf},
        {"plazo": 6, "muerte": 1000, "supervivencia": 1000, "m_muerte": math.inf, "m_prima": math.inf},
        {"renta": 1000, "diferido": 5, "m_renta": 12},
    ],
)
def test_la_perdida_cumple_el_contrato_de_toda_distribucion(clausulas):
    comprobar_contrato(PolizaDeVida(BaseTecnica(MEXICO, 0.05), 60.5, **clausulas).perdida())


def test_formulas_cerradas_con_fuerza_constante():
    mu, delta = 0.02, 0.03
    base = BaseTecnica(FuerzaConstante(mu), Interes(delta=delta))
    Z = PolizaDeVida(base, 30, muerte=1, m_muerte=math.inf).valor_presente()
    z = np.array([1e-6, 0.01, 0.5, 0.999])
    assert Z.cdf(z) == cerca(z ** (mu / delta))
    assert Z.pdf(z) == cerca(mu / delta * z ** (mu / delta - 1))
    assert Z.atomos()[0].size == 0
    L = PolizaDeVida(base, 30, muerte=1, m_muerte=math.inf, m_prima=math.inf).perdida()
    assert L.var() == cerca(mu / (mu + 2 * delta))
    assert L.sf(0) == cerca(1 - (mu / (mu + delta)) ** (mu / delta))


def test_una_cartera_vale_lo_que_sus_polizas():
    azar = np.random.default_rng(5)
    n = 3000
    edades, plazos = (
        azar.integers(20, 60, n) + 0.5 * azar.integers(2, size=n),
        azar.choice([5, 20, math.inf], n),
    )
    edades[:700] += azar.random(700)
    sumas, t = azar.uniform(1e4, 1e6, n), azar.integers(0, 8, n)
    cartera = PolizaDeVida(BASE, edades, plazo=plazos, muerte=sumas, gastos=Gastos(inicial=0.01 * sumas))
    primas, reservas = cartera.prima(), cartera.reserva(t)
    for i in range(0, n, 150):
        una = PolizaDeVida(
            BASE, edades[i], plazo=plazos[i], muerte=sumas[i], gastos=Gastos(inicial=0.01 * sumas[i])
        )
        assert (primas[i], reservas[i]) == cerca((una.prima(), una.reserva(t[i])))
