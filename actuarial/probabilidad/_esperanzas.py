"""Las esperanzas de una distribución, calculadas numéricamente mientras la subclase no dé algo mejor.

Todas descansan en `_integrar`. Un gancho solo se llama cuando las colas dicen que su resultado es
finito: la divergencia nunca la decide una cuadratura.
"""

import math
from functools import cached_property

import numpy as np

from .._base.errores import NoExiste, avisar, retener_avisos
from .._base.tipos import Arreglo, Funcion
from .._numerico.colas import Cola
from .._numerico.cuadratura import MINIMO_FIABLE, Estimacion, integrar, sumar, sumar_serie
from .._numerico.momentos import cumulantes_desde_momentos, momentos_desde_cumulantes
from .._numerico.paneles import gauss, integrar_celdas
from .._numerico.redondeo import EPSILON, acumular, arriba
from .._numerico.sustituta import escalera
from .._numerico.tramos import Primitiva
from ._ley import Ley, donde, en_un_punto


def alcanza(valor: Arreglo | float, limite: float, cola: Cola) -> Arreglo:
    """Si un orden o un argumento llega al límite de una cola. Avisa si el límite es dudoso y queda cerca."""
    llega = np.asarray(valor >= limite * (1 - (1e-9 if cola.duda else 0)))
    if cola.duda > 1e-9 and np.any(llega & (valor < limite * (1 + cola.duda))):
        avisar(
            "El resultado infinito",
            math.inf,
            0,
            f"La cola se estimó: la divergencia empieza hacia {limite:.4g}.",
        )
    return llega


class Esperanzas(Ley):
    """La parte de `Distribucion` que integra."""

    #: Verdadero si la subclase da todos los cumulantes y los momentos han de salir de ellos.
    _por_cumulantes = False

    def _integrar(self, h: Funcion, a: float, b: float) -> Estimacion:
        """E[h(X); a < X ≤ b], con su error y sin avisar."""
        inicio, fin = self._extremos
        partes = [Estimacion()]
        if self._tiene_atomos:
            valores, masas = self._tabla_de_atomos
            i, j = (int(np.searchsorted(valores, arriba(extremo), side="right")) for extremo in (a, b))
            if i < j:
                sigue = np.isinf([max(a, inicio), min(b, fin)]) & (masas[[i, j - 1]] < 1e-200)
                terminos = h(valores[i:j]) * masas[i:j]
                partes.append(sumar_serie(terminos, sigue_antes=sigue[0], sigue_despues=sigue[1]))
        if self._tiene_densidad and max(a, inicio) < min(b, fin):
            partes.append(self._integrar_densidad(h, max(a, inicio), min(b, fin)))
        return sumar(partes)

    def _integrar_densidad(self, h: Funcion, a: float, b: float) -> Estimacion:
        """La integral de h·f entre dos puntos del soporte."""
        interiores = self._malla_entre(a, b)
        for extremo, sentido in ((a, 1), (b, -1)):  # Junto a un polo, la escalera necesita sitio.
            margen = min(1e-3 * abs(extremo), (b - a) / 4)
            if 0 < margen < math.inf:
                pegada, vecina = self._f(extremo + sentido * margen * np.array([1e-7, 1e-6]))
                if pegada > 1.02 * vecina:
                    interiores = interiores[np.abs(interiores - extremo) > margen]
        return integrar(h, np.r_[a, interiores, b], self._f, ruido=self._ruido)

    def _momento(self, k: float) -> float:
        """E[X^k] para k > 0, que es entero si hay valores negativos."""
        if self._por_cumulantes and k == int(k):
            return momentos_desde_cumulantes([self._cumulante(j) for j in range(1, int(k) + 1)])[-1]
        return self._esperar(lambda x: x**k, f"El momento de orden {k:g}")

    def _momento_central(self, k: int) -> float:
        """E[(X − E[X])^k] para k ≥ 2."""
        if self._por_cumulantes:
            return momentos_desde_cumulantes([0.0, *(self._cumulante(j) for j in range(2, k + 1))])[-1]
        media = self._media
        return self._esperar(lambda x: (x - media) ** k, f"El momento central de orden {k}")

    def _cumulante(self, k: int) -> float:
        """El cumulante de orden k ≥ 1."""
        if k <= 3:
            return self._media if k == 1 else self._momento_central(k)
        return cumulantes_desde_momentos([0.0, *(self._momento_central(j) for j in range(2, k + 1))])[-1]

    def _limitada(self, u: Arreglo, orden: float) -> Arreglo:
        """E[min(X, u)^orden] para u dentro del soporte, sin sus extremos."""
        puntos, posiciones = np.unique(u, return_inverse=True)
        primero = float(puntos[0])
        base = self._esperar(lambda x: x**orden, "La esperanza limitada", b=primero)
        base += puntos[0] ** orden * en_un_punto(self._S, primero)
        return (base + np.r_[0.0, acumular(self._areas(puntos, orden))])[posiciones]

    def _stop_loss(self, d: Arreglo) -> Arreglo:
        """E[(X − d)₊] para d dentro del soporte; puede ser su extremo izquierdo."""
        puntos, posiciones = np.unique(d, return_inverse=True)
        ultimo = float(puntos[-1])
        base = 0.0  # Si la supervivencia ya se redondea a 0, la prima también.
        if (cola := en_un_punto(self._S, ultimo)) > 1e-305:
            with np.errstate(all="ignore"):
                exceso = self._integrar(lambda x: x - ultimo, ultimo, math.inf)
            redondeo = 16 * EPSILON * abs(ultimo) * cola  # El del propio d no es culpa de la integral.
            exceso = exceso._replace(error=max(exceso.error - redondeo, 0.0))
            base = self._comprobar(exceso, "La prima stop-loss")
        return (base + np.r_[acumular(self._areas(puntos, 1)[::-1])[::-1], 0.0])[posiciones]

    def _capa(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """La integral de S entre a y b, finitos, dentro del soporte y con a < b."""
        salida, restado = np.zeros(a.size), np.full(a.size, np.inf)
        puntos, posiciones = np.unique(np.r_[a, b], return_inverse=True)
        izquierda, derecha = self._las_colas
        for cola, primitiva in ((izquierda, self._esperanza_limitada), (derecha, lambda d: -self._exceso(d))):
            if cola.momentos > 1 + 2 * cola.duda:
                with retener_avisos() as errores:
                    en_a, en_b = primitiva(puntos)[posiciones].reshape(2, -1)
                if errores:
                    continue
                tamano = np.maximum(np.abs(en_a), np.abs(en_b))
                salida, restado = np.where(tamano < restado, en_b - en_a, salida), np.minimum(tamano, restado)
        if (imprecisa := salida < 1e-3 * restado).any():  # La resta habría perdido tres cifras o más.
            suave = imprecisa & self._sin_hitos(a, b) & (self._S(b) > 0.5 * self._S(a))
            suave &= b - a < 0.25 * np.maximum(np.abs(a), self._centro_y_escala[1])
            salida[suave] = gauss(self._S_barata, a[suave], b[suave], 8)
            if (resto := imprecisa & ~suave).any():
                puntos = np.union1d(a[resto], b[resto])
                cortes = np.searchsorted(puntos, np.column_stack([a[resto], b[resto]]).ravel())
                salida[resto] = np.add.reduceat(np.r_[self._areas(puntos, 1), 0.0], cortes)[::2]
        return salida

    def _inclinada(self, t: float, a: float, b: float) -> tuple[float, float]:
        """ln E[exp(tX); a < X ≤ b] y la media de X con ese peso, para t ≠ 0 y un tramo con masa."""
        # La cota de Chernoff en muchos puntos da el orden de magnitud, que se factoriza.
        hacia = min(b, self._extremos[1]) if t > 0 else max(a, self._extremos[0])
        x, masas = self._tantear(t, a, b)
        pico = np.argmax(np.where(masas > MINIMO_FIABLE, t * x + np.log(masas), -np.inf))
        centro, nivel = float(x[pico]), float(np.log(max(masas[pico], 1e-300)))

        def peso(x: Arreglo) -> Arreglo:
            return np.exp(t * (x - centro) - nivel)

        total = self._esperar(peso, "La función generadora de momentos", a, b)
        # La lista de átomos acaba donde sus masas dejan de caber en un flotante, aunque el tramo siga.
        remotos = (masas > MINIMO_FIABLE) & (masas < 1e-250) & (peso(x) * masas > 1e-15)
        cortada = remotos.any() and math.isfinite(hacia) and not self._tiene_densidad
        if not 0 < total < math.inf or cortada:
            avisar(
                "La función generadora de momentos", math.inf, 0, "La masa que importa está demasiado lejos."
            )
        if not 0 < total < math.inf:
            return (math.inf if total else -math.inf), math.copysign(math.inf, t)
        media = self._integrar(lambda x: x * peso(x), a, b).valor / total
        return t * centro + nivel + math.log(total), media

    def _cgf(self, t: Arreglo) -> Arreglo:
        """ln M(t), para t ≠ 0 donde es finita."""

        def una(t: float) -> float:
            if abs(valor := self._inclinada(t, -math.inf, math.inf)[0]) > 0.1:
                return valor
            return math.log1p(self._esperar(lambda x: np.expm1(t * x), "La función generadora de momentos"))

        return np.array([una(punto) for punto in t.tolist()])

    def _derivada_cgf(self, t: Arreglo) -> Arreglo:
        """K′(t) = E[X exp(tX)] / M(t), para t ≠ 0 donde M es finita."""
        return np.array([self._inclinada(punto, -math.inf, math.inf)[1] for punto in t.tolist()])

    def _cf(self, t: Arreglo) -> Arreglo:
        """E[exp(itX)], para t ≠ 0."""
        valores, masas = self._tabla_de_atomos
        salida = np.array([np.exp(1j * punto * valores) @ masas for punto in t], dtype=complex)
        if self._tiene_densidad:
            continua, error = self._primitiva_de_la_densidad.fourier(t)
            salida += continua
            error += abs(self._primitiva_de_la_densidad.total + masas.sum() - 1)
            avisar("La función característica", error / np.abs(salida).min(), self._tolerancia)
        return salida

    def _pgf(self, z: Arreglo) -> Arreglo:
        """E[z^X] de un conteo, para z negativo o complejo dentro del radio de convergencia."""
        valores, masas = self._tabla_de_atomos
        salida = np.array([np.exp(valores * np.log(complex(punto)) + np.log(masas)).sum() for punto in z])
        return salida if z.dtype.kind == "c" else salida.real

    # Lo que sigue no se redefine.

    @cached_property
    def _media_y_error(self) -> tuple[float, float]:
        with np.errstate(all="ignore"), retener_avisos() as errores:
            return float(self._momento(1)), max(errores, default=0.0)

    @property
    def _media(self) -> float:
        """E[X], cuando se sabe finita. Si es imprecisa avisa cada vez, no solo al calcularla."""
        media, error = self._media_y_error
        if error:
            avisar("La media", error, self._tolerancia)
        return media

    @cached_property
    def _primitiva_de_la_densidad(self) -> Primitiva:
        return Primitiva(self._f, *self._extremos, self._malla, local=False)

    @cached_property
    def _S_barata(self) -> Funcion:
        """La supervivencia, para integrarla."""
        if not self._costosa:
            return self._S
        return self._sustituta(self._S, np.r_[self._hitos, escalera(*self._centro_y_escala)])

    def _comprobar(self, estimacion: Estimacion, cantidad: str) -> float:
        if math.isnan(estimacion.valor):
            raise NoExiste(
                f"{cantidad} no existe: queda ∞ − ∞ o la función no está definida en todo el soporte."
            )
        avisar(cantidad, estimacion.relativo, self._tolerancia)
        return float(estimacion.valor)

    def _tantear(self, t: float, a: float, b: float) -> tuple[Arreglo, Arreglo]:
        """Puntos de (a, b] entre los que buscar el que más pesa con exp(tx), y la masa que los supera."""
        inicio, fin = max(a, self._extremos[0]), min(b, self._extremos[1])
        x = np.unique(np.clip(self._malla, inicio, fin))
        desde, hacia = (x[0], fin) if t > 0 else (x[-1], inicio)
        pasos = 2.0 ** np.arange(-10, 60, 0.25) / t
        escalones = desde + pasos if math.isinf(hacia) else hacia - pasos

        def masas(x: Arreglo) -> Arreglo:
            if t > 0:
                return self._masa(np.maximum(self._justo_antes(x), a), np.full(x.size, b))
            return self._masa(np.full(x.size, a), x)

        if not self._ruido:
            return (x := np.clip(np.r_[x, escalones], inicio, fin)), masas(x)
        # La cola remota de un total es cara: se sale del centro, y se para cuando el peso ya cayó.
        centro, escala = min(max(self._centro_y_escala[0], inicio), fin), self._centro_y_escala[1]
        x = np.r_[centro - 1 / t, centro, centro + np.sign(t) * escala * 2.0 ** np.arange(-2, 60, 0.25)]
        x = np.unique(np.clip(x if math.isinf(hacia) else np.r_[x, escalones[40::4]], inicio, fin))
        x, halladas = x[t * (x - centro) >= -1.001][:: int(np.sign(t))], np.empty(0)
        while (n := halladas.size) < x.size:
            if n and (pesos := t * x[:n] + np.log(halladas))[-1] < pesos.max() - 20:
                break
            halladas = np.r_[halladas, masas(x[n : n + 8])]
        return x[:n], halladas

    def _esperar(self, h: Funcion, cantidad: str, a: float = -math.inf, b: float = math.inf) -> float:
        """E[h(X); a < X ≤ b], con aviso si no alcanza la tolerancia."""
        with np.errstate(all="ignore"):
            return self._comprobar(self._integrar(h, a, b), cantidad)

    def _areas(self, puntos: Arreglo, orden: float) -> Arreglo:
        """La integral de S(x) d(x^orden) entre cada dos puntos crecientes y consecutivos."""
        if puntos.size == 1:
            return np.empty(0)
        if not self._tiene_densidad:
            bordes = np.union1d(puntos, np.clip(self._hitos, puntos[0], puntos[-1]))
            escalones = self._S(bordes[:-1]) * np.diff(bordes**orden)
            return np.add.reduceat(escalones, np.searchsorted(bordes, puntos[:-1]))
        areas, error = integrar_celdas(
            lambda x: orden * x ** (orden - 1) * self._S_barata(x),
            puntos,
            self._malla_entre(puntos[0], puntos[-1]),
            self._ruido,
        )
        avisar("La integral de la supervivencia", error / (np.abs(areas).sum() or 1), self._tolerancia)
        return areas

    def _divergencia(self, k: float, lados: tuple[int, ...] = (0, 1)) -> float:
        """±inf si E[X^k] diverge por alguno de los lados (0, izquierdo; 1, derecho), y 0 si es finita."""
        colas = self._las_colas
        signos = {1 if i or k % 2 == 0 else -1 for i in lados if alcanza(k, colas[i].momentos, colas[i])}
        if len(signos) == 2:
            raise NoExiste(f"El momento de orden {k:g} no existe: las dos colas divergen y queda ∞ − ∞.")
        return signos.pop() * math.inf if signos else 0.0

    def _esperanza_limitada(self, u: Arreglo, orden: float = 1) -> Arreglo:
        """`_limitada` para cualquier u."""
        a, b = self._extremos
        completa = (self._divergencia(orden) or self._momento(orden)) if u.max() >= b else 0.0
        if infinito := self._divergencia(orden, (0,)):
            return np.full(u.size, infinito)
        if a < u.min() and u.max() < b:
            return self._limitada(u, orden)
        fuera = np.where(u >= b, completa, u**orden)
        return donde((u > a) & (u < b), lambda u: self._limitada(u, orden), u, fuera)

    def _exceso(self, d: Arreglo) -> Arreglo:
        """`_stop_loss` para cualquier d."""
        a, b = self._extremos
        if self._divergencia(1, (1,)):
            return np.where(d < math.inf, math.inf, 0.0)
        salida = donde((d < b) & (d > -math.inf), lambda d: self._stop_loss(np.maximum(d, a)), d, 0.0)
        return np.where(d == -math.inf, math.inf, salida + np.where(d < a, a - d, 0.0))

    def _integral_de_sf(self, a: Arreglo, b: Arreglo) -> Arreglo:
        """`_capa` para cualesquiera a ≤ b, con a finito: E[min((X − a)₊, b − a)]."""
        inicio, fin = self._extremos
        salida = np.maximum(np.minimum(b, inicio) - a, 0.0)
        a, b = np.clip(a, inicio, fin), np.clip(b, inicio, fin)
        if (abierta := np.isinf(b)).any():
            salida[abierta] += self._exceso(a[abierta])
        if (cerrada := (a < b) & ~abierta).any():
            salida[cerrada] += self._capa(a[cerrada], b[cerrada])
        return salida

    def _fgm_finita(self, t: Arreglo) -> Arreglo:
        infinita = np.zeros(t.size, dtype=bool)
        for cola, hacia in zip(self._las_colas, (-t, t), strict=True):
            if cola.fgm < math.inf:
                infinita |= (
                    (hacia > 0) & alcanza(hacia, cola.fgm, cola) & ~(cola.cerrada & (hacia == cola.fgm))
                )
        return ~infinita

    def _K(self, t: Arreglo) -> Arreglo:
        """`_cgf` para cualquier t finito."""
        return donde(self._fgm_finita(t) & (t != 0), self._cgf, t, np.where(t == 0, 0.0, math.inf))

    def _derivada_K(self, t: Arreglo) -> Arreglo:
        """`_derivada_cgf` para cualquier t finito: la media en 0, y ±inf donde la FGM diverge."""
        resto = np.where(t == 0, (self._divergencia(1) or self._media) if (t == 0).any() else 0, t * math.inf)
        return donde(self._fgm_finita(t) & (t != 0), self._derivada_cgf, t, resto)

    def _phi(self, t: Arreglo) -> Arreglo:
        """`_cf` para cualquier t finito."""
        salida = np.ones(t.size, dtype=complex)
        if t.any():
            salida[t != 0] = self._cf(t[t != 0])
        return salida
