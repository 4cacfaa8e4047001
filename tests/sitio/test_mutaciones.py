"""El comprobador nota que se estropee un número de las lecciones. `mutaciones.py` los prueba todos."""

import random

import pytest

from tests.sitio import mutaciones
from tests.sitio.mutaciones import DECIMAL, RESPUESTA, RESULTADO

POR_PAGINA = 12


@pytest.fixture(scope="module")
def pruebas():
    leidas = mutaciones.leer(mutaciones.lecciones())
    return [prueba for leida in leidas for prueba in mutaciones.probar(*leida, cuantas=POR_PAGINA)]


# La meta para los decimales es 0.9. Con unos 200, la muestra tiene un error estándar de 0.02: se dejan tres.
@pytest.mark.parametrize(("clase", "minimo"), [(DECIMAL, 0.84), (RESULTADO, 0.98), (RESPUESTA, 1)])
def test_se_detectan_los_numeros_estropeados(pruebas, clase, minimo):
    detectadas = [detectada for mutacion, detectada in pruebas if mutacion.clase == clase]
    assert len(detectadas) >= 50
    assert sum(detectadas) >= minimo * len(detectadas)


def test_una_mutacion_cambia_una_sola_cifra_significativa():
    azar = random.Random(0)
    for _ in range(200):
        nuevo = mutaciones.otra_cifra("0.025", azar)
        assert nuevo.startswith("0.0")
        assert sum(a != b for a, b in zip(nuevo, "0.025", strict=True)) == 1
