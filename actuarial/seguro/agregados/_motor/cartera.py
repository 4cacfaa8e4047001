r"""Muchas pólizas con suma fija, como un solo término.

El logaritmo de la función generadora es $\sum_i n_i\ln(1-q_i+q_i z^{b_i})$. Cada logaritmo se desarrolla
en potencias de $q_i/(1-q_i)$, o de su inverso, y las series se juntan en una sola transformada: el costo
crece linealmente con el número de pólizas.
"""

import math

import numpy as np
from scipy.special import expit

from actuarial._base.memoria import perezoso
from actuarial._base.tipos import Arreglo
from actuarial._base.umbrales import EPSILON, MASA_DESPRECIABLE
from actuarial._numerico.espectro import log1p
from actuarial._numerico.medidas import UNIDAD, VACIA, Enumerador, Medida
from actuarial._numerico.progreso import avanzar
from actuarial.probabilidad.discreta import Discreta
from actuarial.seguro.agregados._motor.consulta import IZQUIERDA, Lado
from actuarial.seguro.agregados._motor.frecuencias import FrecuenciaBinomial, FrecuenciaPoisson
from actuarial.seguro.agregados._motor.malla import Malla
from actuarial.seguro.agregados._motor.monto import Monto
from actuarial.seguro.agregados._motor.partes import Partes
from actuarial.seguro.agregados._motor.terminos import MAYOR_EXPONENTE, Espectro, Recorte, Termino

#: Con un cociente más cercano a 1 la serie converge despacio, y se multiplican los factores.
_COCIENTE_MAXIMO = 0.8
#: Se inclina hasta este exponente, que deja sitio para multiplicar; lo que sobra va en logaritmos.
_MAYOR_INCLINACION = MAYOR_EXPONENTE - 100
#: Una frecuencia cuyo módulo no llega a exp(−50) no se calcula, ni una parte que pesa aún menos.
_LOG_INVISIBLE = -50
#: Un logaritmo complejo tarda lo que desplazar y sumar tantas masas.
_COSTO_DE_UN_LOGARITMO = 30


def _distintos(valores: Arreglo) -> tuple[Arreglo, Arreglo]:
    """Como `np.unique` con el índice inverso, sin ordenar si son enteros pequeños."""
    if valores.max() < 4 * valores.size and ((enteros := valores.astype(np.int64)) == valores).all():
        presentes = np.bincount(enteros) > 0
        return np.flatnonzero(presentes).astype(float), (np.cumsum(presentes) - 1)[enteros]
    return np.unique(valores, return_inverse=True)


class Cartera(Termino):
    """`polizas[i]` pólizas que pagan `sumas[i]` > 0 con probabilidad 0 < `q[i]` < 1.

    Su `monto` es el de la reclamación cuando solo hay una, y su `frecuencia` solo da el orden de magnitud.
    """

    def __init__(self, q: Arreglo, sumas: Arreglo, polizas: Arreglo) -> None:
        self.q, self.polizas, self.momios = q, polizas, q / (1 - q)
        self.sumas, self.cual = _distintos(sumas)
        pesos = np.bincount(self.cual, polizas * self.momios)
        self._peso = float(pesos.sum())
        self.log_ninguna = float(polizas @ np.log1p(-q))
        super().__init__(
            FrecuenciaPoisson(float(polizas @ q)), Monto(Discreta(self.sumas, pesos / self._peso))
        )
        self.soporte = 0.0, float((polizas * sumas).sum())

    @property
    def enumerada(self) -> bool:
        return bool(self.monto.es_enumerado.all())

    @perezoso
    def resumen(self) -> tuple[Arreglo, Arreglo, Arreglo]:
        """q, suma y número de pólizas de unos pocos grupos de pólizas parecidas: bastan para planear."""
        por_suma = _distintos(np.floor(40 * np.log(self.sumas / self.sumas[0])))[1]
        por_q = np.floor(2 * np.log(self.momios)).astype(np.int64)
        por_q -= por_q.min()
        grupo = por_suma[self.cual] * (por_q.max() + 1) + por_q
        esperadas = self.polizas * self.q
        n, nq, nqb = (
            np.bincount(grupo, v) for v in (self.polizas, esperadas, esperadas * self.sumas[self.cual])
        )
        return nq[n > 0] / n[n > 0], nqb[n > 0] / nq[n > 0], n[n > 0]

    @property
    def media(self) -> float:
        return float((self.polizas * self.q) @ self.sumas[self.cual])

    @property
    def varianza(self) -> float:
        return self.sin_recortar().momentos()[1]

    def partes(self) -> Partes:
        if self.enumerada:
            return Partes(1.0, 0.0, 0.0)
        ninguna = math.exp(self.log_ninguna)
        return Partes(
            ninguna, ninguna * self._peso, max(-math.expm1(self.log_ninguna) - ninguna * self._peso, 0.0)
        )

    def enumerar(self, enumerador: Enumerador) -> tuple[Medida, Medida]:
        if not self.enumerada:
            ninguna = math.exp(self.log_ninguna)
            return enumerador.podar(UNIDAD.por(ninguna)), enumerador.podar(UNIDAD.por(ninguna * self._peso))
        enumerador.exigir(self.q.size)
        total = UNIDAD
        for q, suma, n in zip(self.q, self.sumas[self.cual], self.polizas, strict=True):
            k, masas = enumerador.podar(FrecuenciaBinomial(n, q).coeficientes(0.0, 1.0))
            total = enumerador.convolucion(total, Medida(k * suma, masas))
        return total, VACIA

    def recortar(self, desde: float, hasta: float) -> Recorte:
        return _Recorte(self, hasta)

    def exceso_recortado(self, corte: float, lado: Lado, demas: Partes) -> float:
        if lado is IZQUIERDA or corte >= self.sumas[-1]:
            return 0.0
        excesos = self.polizas * self.q * np.maximum(self.sumas - corte, 0.0)[self.cual]
        if self.enumerada:
            return float(excesos.sum() * demas.varios)
        otra = -np.expm1(self.log_ninguna - np.log1p(-self.q))
        return float(excesos @ (demas.uno + demas.varios + demas.ninguno * otra))


class _Recorte(Recorte):
    def __init__(self, cartera: Cartera, hasta: float) -> None:
        self._cartera, self._sumas = cartera, np.minimum(cartera.sumas, hasta)
        self._q, b, self._n = cartera.resumen
        self._b, self._logit = np.minimum(b, hasta), np.log(self._q / (1 - self._q))

    def log_fgm(self, theta: Arreglo) -> tuple[Arreglo, Arreglo]:
        ninguna = float(self._n @ np.log1p(-self._q))
        z = theta[:, None] * self._b + self._logit
        exceso = (np.maximum(z, 0.0) + np.log1p(np.exp(-np.minimum(np.abs(z), MAYOR_EXPONENTE)))) @ self._n
        return ninguna + exceso, exceso * (not self._cartera.enumerada)

    def momentos(self) -> tuple[float, float, float]:
        medias = self._n * self._q * self._b
        return float(medias.sum()), float(medias @ (self._b * (1 - self._q))), float(medias @ self._b)

    def espectro(self, theta: float, malla: Malla) -> Espectro:
        avanzar()
        c, b = self._cartera, self._sumas
        factores = np.exp(np.minimum(theta * b, _MAYOR_INCLINACION))
        sobrantes = np.maximum(theta * b - _MAYOR_INCLINACION, 0.0)
        log_partes = montos = 0.0
        de_altas, de_una = np.zeros((2, b.size))
        series, medias = [], []
        largo = max(2**15, 4 * b.size)  # Lotes que caben en la memoria caché.
        for lote in (slice(i, i + largo) for i in range(0, c.q.size, largo)):
            n, cual = c.polizas[lote], c.cual[lote]
            r = c.momios[lote] * factores[cual]
            log_partes, montos = log_partes + float(n @ np.log1p(r)), montos + float(n @ (r / (1 + r)))
            de_una += np.bincount(cual, n * r, b.size)
            if not (baja := r < _COCIENTE_MAXIMO).all():
                alta = r > 1 / _COCIENTE_MAXIMO
                de_altas += np.bincount(cual[alta], n[alta], b.size)
                series.append(serie_del_logaritmo(1 / r[alta], n[alta], cual[alta], -b))
                medias.append(np.array([r, b[cual], n])[:, ~alta & ~baja])
                r, n, cual = r[baja], n[baja], cual[baja]
            series.append(serie_del_logaritmo(r, n, cual, b))
        log_partes += float(de_altas @ sobrantes)
        x, pesos = (np.concatenate(columna) for columna in zip(*series, strict=True))
        log_phi = malla.transformar(x, pesos) - pesos.sum()
        if de_altas.any():  # Las pólizas que casi seguro reclaman se cuentan desde su suma, hacia atrás.
            log_phi = log_phi - 1j * malla.fases(float(de_altas @ b))
        total = np.exp(log_phi)
        if medias and (cercanas := np.hstack(medias)).size:
            total = total * _producto(cercanas[0], cercanas[1], cercanas[2], malla, np.real(log_phi))
        if c.enumerada:
            return Espectro(c.log_ninguna + log_partes, Partes(total, 0.0, 0.0), montos, False)
        ninguna = math.exp(-log_partes)
        una = malla.transformar(b, de_una * ninguna) if -log_partes > 2 * _LOG_INVISIBLE else 0.0
        return Espectro(c.log_ninguna + log_partes, Partes(ninguna, una, total - ninguna - una), montos, True)

    def modulos(self, theta: float, omega: Arreglo) -> Partes:
        c = self._cartera
        q = expit(np.log(c.momios) + theta * self._sumas[c.cual])
        pesos = np.bincount(c.cual, c.polizas * q * (1 - q))
        cota = np.exp([pesos @ (np.cos(frecuencia * self._sumas) - 1) for frecuencia in omega])
        if c.enumerada:
            return Partes(cota, 0.0, 0.0)
        # Como en una Poisson compuesta, la cota es exp(x − peso), y sus dos primeros términos van aparte.
        x, ninguna = np.abs(np.log(np.maximum(cota, MASA_DESPRECIABLE)) + pesos.sum()), math.exp(-pesos.sum())
        return Partes(ninguna, ninguna * x, np.maximum(cota - ninguna * (1 + x), 0.0))


def serie_del_logaritmo(
    r: Arreglo, polizas: Arreglo, cual: Arreglo, sumas: Arreglo, hasta: float = math.inf
) -> tuple[Arreglo, Arreglo]:
    """Los exponentes y los coeficientes de la suma de n · ln(1 + r z^b), agrupados por suma asegurada."""
    x, pesos = [np.zeros(1)], [np.zeros(1)]
    terminos, k = polizas * r, 1
    despreciable = EPSILON / 20 * terminos.sum() / max(terminos.size, 1)
    while terminos.size:
        coeficientes = np.bincount(cual, terminos, sumas.size) / (k if k % 2 else -k)
        x.append(k * sumas[coeficientes != 0])
        pesos.append(coeficientes[coeficientes != 0])
        terminos *= r
        if (k := k + 1) % 3 == 0:
            siguen = np.flatnonzero((terminos > despreciable) & (k * sumas < hasta)[cual])
            terminos, r, cual = terminos[siguen], r[siguen], cual[siguen]
    return np.concatenate(x), np.concatenate(pesos)


def _producto(
    r: Arreglo, sumas: Arreglo, polizas: Arreglo, malla: Malla, previo: Arreglo | float
) -> Arreglo | float:
    """La transformada de las pólizas cuya serie no converge; `previo` es ln del módulo de las demás."""
    q = r / (1 + r)
    pesos = polizas * q * (1 - q)
    cota = previo + np.asarray(malla.transformar(sumas, pesos)).real - pesos.sum()
    vivas = np.flatnonzero(np.broadcast_to(cota, malla.frecuencias.shape) > _LOG_INVISIBLE)
    if malla.exacta and polizas.sum() * malla.celdas < _COSTO_DE_UN_LOGARITMO * q.size * vivas.size:
        return _poliza_por_poliza(q, malla.nodos(sumas), polizas, malla.celdas)
    salida = np.zeros(malla.frecuencias.size, dtype=complex)
    distintas, cual = _distintos(sumas)
    celdas = np.rint(distintas / malla.paso) if malla.exacta else distintas / malla.paso
    filas = max(2**19 // q.size, 1)
    for lote in (vivas[i : i + filas] for i in range(0, vivas.size, filas)):
        ondas = np.expm1(-2j * np.pi / malla.celdas * np.fmod(lote[:, None] * celdas, malla.celdas))
        salida[lote] = np.exp(log1p(q * ondas[:, cual]) @ polizas)
    return salida


def _poliza_por_poliza(q: Arreglo, nodos: Arreglo, polizas: Arreglo, celdas: int) -> Arreglo:
    """Si son pocas, es más barato convolucionarlas una por una y transformar el resultado."""
    from scipy.fft import rfft

    masas, largo = np.zeros(celdas), 1
    masas[0] = 1.0
    for i in np.repeat(orden := np.argsort(nodos), polizas[orden].astype(np.int64)):
        reclama, caben = q[i] * masas[:largo], min(largo, celdas - nodos[i])
        masas[:largo] -= reclama
        masas[nodos[i] : nodos[i] + caben] += reclama[:caben]
        masas[: largo - caben] += reclama[caben:]
        largo = min(largo + nodos[i], celdas)
    return rfft(masas)
