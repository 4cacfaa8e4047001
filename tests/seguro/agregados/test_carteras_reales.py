"""Carteras con montos enteros, sorteadas, contra sumas directas que no usan ninguna FFT."""

import warnings

import numpy as np
import pytest
from scipy import stats

import actuarial as ac
from actuarial.seguro.agregados._motor import total
from actuarial.seguro.agregados._motor.metodos import fourier, reticular, ventana
from tests.seguro.agregados.oraculos import cartera, coinciden, colas

NIVELES = np.r_[np.arange(1, 100, 2) / 100 + 0.00137, 0.995, 0.9991, 0.99991]


def _sumar(masas, montos, probabilidades):
    """Las masas tras sumar un monto más."""
    nuevas = np.zeros(masas.size + max(montos))
    for monto, p in zip(montos, probabilidades, strict=True):
        nuevas[monto : monto + masas.size] += p * masas
    return nuevas


def _compuesta(N, montos):
    """Por Horner, con montos igual de probables."""
    masas = np.zeros(1)
    for p in N.pmf(np.arange(N.isf(1e-15) + 3))[::-1]:
        masas = _sumar(masas, montos, np.full(montos.size, 1 / montos.size))
        masas[0] += p
    # Un total que pide más siniestros que esos es casi imposible, pero no imposible: no se deja en 0.
    posibles = masas > 0
    for monto in np.unique(montos[montos > 0]) if N.sf(N.isf(1e-15) + 2) else ():
        while monto < masas.size:
            posibles[monto:] |= posibles[:-monto].copy()
            monto *= 2
    return np.maximum(masas, 1e-300 * posibles)


def sortear(semilla, mayor):
    """Un total con montos de hasta unos `mayor` pasos, el valor del paso y sus masas en 0, 1, 2… pasos."""
    azar = np.random.default_rng(semilla)
    por_unidad, clase = (1, 100, 1, 20)[semilla // 5 % 4], semilla % 5
    montos = np.ceil(mayor * azar.beta(0.8, 2.5, azar.integers(3, 25))).astype(int)
    if semilla % 3 == 0:  # Casi todos son cifras redondas.
        montos[2:] = np.ceil(montos[2:] / (mayor // 20)) * (mayor // 20)
    if clase == 0:  # Una capa sobre un archivo de siniestros.
        media, d, u = azar.uniform(1, 8), mayor // 10, mayor // 2
        capa = ac.Cobertura(deducible=d / por_unidad, limite=u / por_unidad)
        montos[0] = mayor // 3 + 1
        S = ac.ModeloColectivo(ac.Poisson(media), capa.por_perdida(ac.Empirica(montos / por_unidad)))
        return S, por_unidad, _compuesta(stats.poisson(media), np.clip(montos, d, u) - d)
    if clase == 1:
        r, n, p = azar.uniform(2, 6), int(azar.integers(3, 25)), azar.uniform(0.55, 0.8)
        N, referencia = (
            (ac.BinomialNegativa(r=r, p=p), stats.nbinom(r, p))
            if n % 2
            else (ac.Binomial(n, 1 - p), stats.binom(n, 1 - p))
        )
        return (
            ac.ModeloColectivo(N, ac.Empirica(montos / por_unidad)),
            por_unidad,
            _compuesta(referencia, montos),
        )
    if clase == 2:  # Un grupo de vida.
        sumas = np.ceil(mayor * azar.beta(0.8, 4, azar.integers(30, 200))).astype(int)
        q = azar.uniform(0.001, 0.03, sumas.size)
        return ac.ModeloIndividual(q, sumas / por_unidad), por_unidad, cartera(q, sumas)
    if clase == 3:  # Pocas pólizas, con cualquier probabilidad.
        q, polizas = azar.uniform(0.01, 0.99, montos.size), azar.integers(1, 4, montos.size)
        masas = cartera(np.repeat(q, polizas), np.repeat(montos, polizas))
        return ac.ModeloIndividual(q, montos / por_unidad, polizas), por_unidad, masas
    masas, sumandos = np.ones(1), []
    for _ in range(azar.integers(3, 9)):
        suyos, p = np.unique(azar.choice(montos, 6)), azar.dirichlet(np.ones(6))
        masas = _sumar(masas, suyos, p := p[: suyos.size] / p[: suyos.size].sum())
        sumandos.append(ac.Discreta(suyos / por_unidad, p))
    return ac.Suma(sumandos), por_unidad, masas


def _cuantiles(masas):
    return np.searchsorted(np.cumsum(masas), NIVELES)


@pytest.mark.parametrize("semilla", range(200))
def test_un_total_que_cabe_en_su_reticula_es_exacto_y_no_avisa(semilla):
    S, por_unidad, masas = sortear(semilla, 1500)
    k, cola = _cuantiles(masas), colas(masas)
    assert S.ppf(NIVELES).tolist() == (k / por_unidad).tolist()
    excesos = np.cumsum(cola[::-1])[::-1]
    coinciden(S.tvar(NIVELES), (k + excesos[k] / (1 - NIVELES)) / por_unidad, 1e-8)
    coinciden(S.pmf(k / por_unidad), masas[k], 1e-8)
    j = np.flatnonzero(cola > 1e-9)[::7]
    coinciden([S.cdf(j / por_unidad), S.sf(j / por_unidad)], [np.cumsum(masas)[j], cola[j]], 2e-7)
    np.testing.assert_allclose(S.pmf(j / por_unidad), masas[j], rtol=1e-7, atol=2e-14)
    assert not S.pmf(j[masas[j] == 0] / por_unidad).any()


def _error_avisado(metodo, x):
    with warnings.catch_warnings(record=True) as avisos:
        warnings.simplefilter("always")
        valor = metodo(x)
    return valor, max([aviso.message.error for aviso in avisos], default=1e-6)


@pytest.mark.parametrize("semilla", range(1000, 1060))
def test_si_no_cabe_un_aviso_nunca_se_queda_corto(semilla, monkeypatch):
    # Con todos los límites reducidos, una cartera pequeña se comporta como una de miles de millones de pasos.
    monkeypatch.setattr(reticular, "MAXIMO_DE_PUNTOS", 0)
    monkeypatch.setattr(ventana, "MAXIMO_DE_CELDAS_EXACTAS", 0)
    monkeypatch.setattr(fourier, "_CELDAS", (2**10, 2**12))
    monkeypatch.setattr(total, "_DESVIACION_LISTABLE", 0)
    monkeypatch.setattr(total, "_A_FONDO", [total._RAPIDO])
    S, por_unidad, masas = sortear(semilla, 4000)
    k, cola = _cuantiles(masas), colas(masas)
    for i in range(semilla % 7, NIVELES.size, 7):
        exactos = [
            (S.ppf, NIVELES[i], k[i] / por_unidad),
            (S.stop_loss, k[i] / por_unidad, cola[k[i] :].sum() / por_unidad),
        ]
        exactos += [(S.sf, j / por_unidad, cola[j]) for j in (k[i], k[i] + 37) if j < cola.size]
        exactos += [(S.cdf, j / por_unidad, masas[: j + 1].sum()) for j in (k[i], k[i] - 1) if j >= 0]
        for metodo, x, exacto in exactos:
            valor, error = _error_avisado(metodo, x)
            assert error == np.inf or abs(valor - exacto) <= error * max(valor, exacto), (metodo.__name__, x)
