"""Las ecuaciones de Kolmogorov hacia adelante, resueltas con SciPy."""

import math
from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np

from actuarial._base.errores import NoExiste, ParametroInvalido, avisar
from actuarial._base.tipos import Arreglo
from actuarial._numerico.cuadratura import resto_geometrico

#: El error que se promete, y el que se pide a cada paso para que mil pasos no lo alcancen.
TOLERANCIA, _TOLERANCIA_POR_PASO = 1e-7, 1e-11
#: Una probabilidad menor que esta se da por nula. El error absoluto de un paso es mucho menor.
_DESPRECIABLE, _ERROR_ABSOLUTO = 1e-18, 1e-22
#: Se avanza por etapas, para no evaluar las fuerzas a edades en que ya no queda nadie.
_ETAPA, _MAXIMO_DE_ETAPAS = 10, 100
#: Con una fuerza mayor, un método explícito necesita demasiados pasos por año.
_FUERZA_RIGIDA = 30
#: Si al dejar de existir una fuerza quedan menos que estos, era la edad límite de su modelo.
_RESIDUO_EN_EL_LIMITE = 1e-5
#: Una fuerza rígida que en un tramo se multiplica por más que esto se dispara, como 1/(ω − x).
_DISPARO = 100
#: Un tramo difícil pide unos miles de evaluaciones de las fuerzas. Con tantas, el método se ha atascado.
_MAXIMO_DE_EVALUACIONES = 50_000


class Kolmogorov:
    """p' = p·(Q − δ), para las probabilidades descontadas, y una ecuación más que acumula los pagos."""

    def __init__(
        self, estados: tuple, transiciones: list[tuple], edad: float, destino: Arreglo, delta: float, que: str
    ) -> None:
        self.estados, self.edad, self.destino, self.delta, self.que = estados, edad, destino, delta, que
        # Solo hay que seguir a quien aún puede llegar al destino, o salir de él.
        alcanzan = destino.copy()
        for _ in estados:
            alcanzan[[i for i, j, _ in transiciones if alcanzan[j]]] = True
        self.transiciones = [transicion for transicion in transiciones if alcanzan[transicion[0]]]
        self.activos = np.isin(np.arange(destino.size), [i for i, _, _ in self.transiciones])

    def valores(self, origen: int, plazos: Arreglo) -> Arreglo:
        """El valor pedido en cada plazo."""
        y = np.append(np.arange(self.destino.size) == origen, 0).astype(float)
        valores, fin, acumulados = np.full(plazos.size, self._leer(y)), 0.0, []
        for inicio, siguiente in self._tramos(plazos.max()):
            quedan, dentro = y[:-1][self.activos].sum(), (plazos > inicio) & (plazos < siguiente)
            if quedan < _DESPRECIABLE or (self.que != "probabilidad" and self._ya_no_pesan(quedan, y)):
                break
            try:
                solucion = self._avanzar(y, inicio, siguiente, denso=bool(dentro.any()))
            except (NoExiste, ParametroInvalido):
                if quedan > _RESIDUO_EN_EL_LIMITE:
                    raise
                causa = (
                    f"Las fuerzas dejan de existir a la edad {self.edad + inicio:.6g}, y aún queda alguien."
                )
                avisar("El resultado", quedan / (y[-1] or 1), TOLERANCIA, causa)
                break
            if dentro.any():
                valores[dentro] = self._leer(solucion.sol(plazos[dentro]))
            y, fin = solucion.y[:, -1], siguiente
            valores[plazos >= fin] = self._leer(y)
            acumulados.append(y[-1])
        else:
            if np.isinf(plazos).any():
                perpetua = self._en_reposo(y, np.array([math.inf]))[0] == math.inf
                valores[np.isinf(plazos)] += math.inf if perpetua else self._extrapolar(acumulados)
            return np.maximum(valores, 0)
        return np.maximum(np.where(plazos > fin, self._en_reposo(y, plazos - fin), valores), 0)

    @staticmethod
    def _ya_no_pesan(quedan: float, y: Arreglo) -> bool:
        """Si quienes aún pueden cambiar de estado no moverían lo acumulado ni cobrando mil años."""
        return bool(quedan * _ETAPA * _MAXIMO_DE_ETAPAS < _TOLERANCIA_POR_PASO * y[-1])

    def _tramos(self, plazo: float) -> Iterator[tuple[float, float]]:
        """De una edad entera a la siguiente, donde una fuerza puede saltar; si son constantes, por etapas."""
        constantes = not any(callable(fuerza) for _, _, fuerza in self.transiciones)
        paso, inicio = (_ETAPA if constantes else 1), 0.0
        fin = math.floor(self.edad) + paso - self.edad
        while inicio < plazo and (plazo < math.inf or inicio < _ETAPA * _MAXIMO_DE_ETAPAS):
            yield inicio, min(fin, plazo)
            inicio, fin = fin, fin + paso

    def _leer(self, y: Arreglo) -> Arreglo:
        return y[:-1][self.destino].sum(axis=0) if self.que == "probabilidad" else y[-1]

    def _en_reposo(self, y: Arreglo, falta: Arreglo) -> Arreglo:
        """Ya nadie cambia de estado: solo sigue corriendo la anualidad de quien quedó en el destino."""
        quedan = y[:-1][self.destino & ~self.activos].sum()
        if self.que == "probabilidad":
            return np.full(falta.size, quedan)
        if self.que == "seguro" or quedan <= 0:
            return np.full(falta.size, y[-1])
        return y[-1] + quedan * (-np.expm1(-self.delta * falta) / self.delta if self.delta else falta)

    def _extrapolar(self, acumulados: list[float]) -> float:
        paso = len(acumulados) // 10
        resto = resto_geometrico(*np.diff(acumulados[-1 - 3 * paso :: paso]))
        if resto.error:
            causa = "Los pagos aún pesan tras mil años, y el resto se extrapoló. Indica un plazo n."
            avisar("El valor presente", resto.error / (acumulados[-1] + resto.valor), TOLERANCIA, causa)
        return resto.valor

    def _matriz(self, edad: float) -> Arreglo:
        """La matriz A de y' = A·y."""
        k = self.destino.size
        matriz = np.diag(np.append(np.full(k, -self.delta), 0))
        matriz[k, :k] = self.destino * (self.que == "anualidad")
        for i, j, fuerza in self.transiciones:
            tasa = self._evaluar(i, j, fuerza, edad) if callable(fuerza) else fuerza
            matriz[j, i] += tasa
            matriz[i, i] -= tasa
            if self.que == "seguro" and self.destino[j] and not self.destino[i]:
                matriz[k, i] += tasa
        return matriz

    def _evaluar(self, i: int, j: int, fuerza: Callable[[float], float], edad: float) -> float:
        try:
            tasa = float(fuerza(edad))
        except (OverflowError, ZeroDivisionError):
            tasa = math.inf
        if not 0 <= tasa < math.inf:
            raise ParametroInvalido(
                f"La fuerza de {self.estados[i]!r} a {self.estados[j]!r} debe ser finita y no negativa, "
                f"pero a la edad {edad:.6g} vale {tasa:.6g}. Revisa su fórmula, o acorta el plazo."
            )
        return tasa

    def _avanzar(self, y: Arreglo, inicio: float, fin: float, *, denso: bool) -> Any:
        from scipy.integrate import solve_ivp

        # Las fuerzas no se evalúan justo en los bordes, donde pueden saltar o dispararse.
        margen = min(4 * np.spacing(self.edad + fin), (fin - inicio) / 2)
        primera, ultima = self.edad + inicio + margen, self.edad + fin - margen

        evaluaciones = count()

        def matriz(t: float, y: Arreglo | None = None) -> Arreglo:
            if next(evaluaciones) > _MAXIMO_DE_EVALUACIONES:
                raise _sin_solucion(self.edad + t)
            return self._matriz(min(max(self.edad + t, primera), ultima))

        al_empezar, al_acabar = (-matriz(t).diagonal()[:-1] for t in (inicio, fin))
        rigida = max(al_empezar.max(), al_acabar.max()) > _FUERZA_RIGIDA
        # Junto a una edad límite, redondear la edad ya cambia la fuerza. Pedir menos error que el que eso
        # causa en los que quedan obliga a dar pasos cada vez más cortos, sin acabar nunca.
        se_disparan = al_acabar > np.maximum(_FUERZA_RIGIDA, _DISPARO * al_empezar)
        redondeo = margen / (fin - inicio) * y[:-1][self.activos].sum() if se_disparan.any() else 0
        metodo = (
            {"method": "LSODA", "jac": matriz} if rigida else {"method": "DOP853", "first_step": fin - inicio}
        )
        solucion = solve_ivp(
            lambda t, y: matriz(t) @ y,
            (inicio, fin),
            y,
            rtol=_TOLERANCIA_POR_PASO,
            atol=max(_ERROR_ABSOLUTO, redondeo),
            dense_output=denso,
            **metodo,
        )
        if not solucion.success:
            raise _sin_solucion(self.edad + solucion.t[-1])
        return solucion


def _sin_solucion(edad: float) -> NoExiste:
    return NoExiste(
        f"Las ecuaciones no se pudieron resolver pasada la edad {edad:.6g}. "
        "Revisa las fuerzas, o acorta el plazo."
    )
