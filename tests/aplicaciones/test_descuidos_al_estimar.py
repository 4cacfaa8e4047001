"""Los descuidos corrientes al estimar reciben un error que dice cómo enmendarlos."""

import pytest

from actuarial import Exponencial, NoExiste, ParametroInvalido, ajustar, tasas_brutas


def test_sin_ninguna_muerte_no_hay_tasas_pero_una_edad_sin_muertes_vale():
    with pytest.raises(NoExiste, match="2 filas están censuradas"):
        tasas_brutas([60, 60], [61, 62], [0, 0])
    assert tasas_brutas([60, 60], [61, 61.5], [0, 1]).mx.tolist() == [0, 2]
    assert tasas_brutas([60, 60], [61, 61.5], [0, 1], hasta=60).mx.tolist() == [0]


def test_la_funcion_de_un_intervalo_no_recibe_los_parametros():
    with pytest.raises(ParametroInvalido, match="recibir una distribución"):
        ajustar(Exponencial, [100, 300, 700]).intervalo(lambda tasa: 1 / tasa)
