"""Lo que escribe quien empieza."""

import pytest

import actuarial as ac


def test_dar_a_un_grupo_la_lista_de_sus_edades_avisa():
    base = ac.BaseTecnica(ac.VidaConjunta(ac.Gompertz(B=0.0003, c=1.07), [60, 70]), 0.05)
    with pytest.warns(ac.AvisoDePrecision, match=r"x=\[60, 70\] son las edades"):
        base.anualidad([60, 70])
    assert base.anualidad([0, 60])[0] == pytest.approx(base.anualidad(0), rel=1e-12)  # Son plazos: no avisa.


def test_el_supuesto_de_balducci_se_llama_tambien_hiperbolico():
    assert ac.TablaDeVida.desde_qx([0.1, 1], fraccion="Hiperbolica").fraccion == "balducci"
