"""De las columnas que da el usuario a las filas de una tabla que cierra."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from actuarial._base import validacion as v
from actuarial._base.errores import ParametroInvalido
from actuarial._base.inmutable import texto
from actuarial._base.tipos import Arreglo, Valores

MAXIMO_DE_FILAS = 10_000
_NO_CIERRAN = "Los datos no cierran"
#: Al prolongar una tabla que acaba a una edad joven, nadie espera vivir más de cien años.
_MENOR_FUERZA = 0.01


class Filas(NamedTuple):
    """Una tabla ya cerrada. `bordes` tiene una edad más que filas; `a` es NaN donde no se dio."""

    bordes: Arreglo
    q: Arreglo
    p: Arreglo
    vivos: Arreglo
    a: Arreglo
    cierre: str
    #: Si la última fila no viene de los datos, y el usuario no la ha aceptado.
    inventada: bool = False


def edades_del_indice(nombre: str, valores: Valores, edad_inicial: float | None, edades: Valores) -> Valores:
    """Las `edades` dadas o, si los valores son de pandas, las de su índice.

    Un índice sin nombre que no es 0, 1, 2… puede tener edades o números de fila de un filtro: se pregunta.
    """
    indice = getattr(valores, "index", None)
    if edades is not None or not hasattr(indice, "names") or indice is None:
        return edades
    if re.search(r"(?<![a-z])(edad|edades|age|ages|x)(?![a-z])", str(indice.name).lower()):
        return v.vector(f"El índice de {nombre}", indice)
    if edad_inicial is None and list(indice) != list(range(len(indice))):
        raise ParametroInvalido(
            f"El índice de {nombre} va de {texto(indice[0])} a {texto(indice[-1])}. ¿Son las edades? "
            f"Si lo son, añade edades={nombre}.index; si son números de fila, indica edad_inicial."
        )
    return None


def filas_de_qx(qx: Valores, edad_inicial: float | None, edades: Valores, ax: Valores, raiz: float) -> Filas:
    """Comprueba una columna de probabilidades de muerte y la cierra."""
    q = v.vector("qx", qx)
    x = _edades(q.size, edad_inicial, edades_del_indice("qx", qx, edad_inicial, edades))
    if (malas := np.flatnonzero((q < 0) | (q > 1))).size:
        escala = "1000 (por mil) o entre 100 (por ciento)" if q.max() <= 100 else "1000"
        remedio = f"Si la columna no está en tanto por uno, divídela entre {escala}." if q.min() >= 0 else ""
        if q.max() > 1000:
            remedio = "Si son sobrevivientes, usa TablaDeVida.desde_lx."
        raise v.invalido(f"qx a la edad {texto(x[malas[0]])}", q[malas[0]], "estar en [0, 1]", remedio)
    a = _ax(ax, x[: q.size])
    if (unos := np.flatnonzero(q == 1)).size:
        if ((q[unos[0] :] > 0) & (q[unos[0] :] < 1)).any():
            raise ParametroInvalido(
                f"qx vale 1 a la edad {texto(x[unos[0]])}, así que nadie la supera, pero la columna sigue "
                "con otros valores. Corrige ese 1 o quita las filas posteriores."
            )
        filas = unos[0] + 1
        abierta = filas < q.size and a[filas - 1] >= x[filas] - x[filas - 1]
        q, a, x = q[:filas], a[:filas], x[: filas if abierta else filas + 1]
    vivos = raiz * np.cumprod(np.append(1, 1 - q[:-1]))
    return _cerrar(x, q, 1 - q, vivos, a)


def filas_de_px(px: Valores, edad_inicial: float | None, edades: Valores, ax: Valores, raiz: float) -> Filas:
    """Comprueba una columna de probabilidades de supervivencia y la cierra."""
    p, edades = v.vector("px", px), edades_del_indice("px", px, edad_inicial, edades)
    x = _edades(p.size, edad_inicial, edades)
    for i in np.flatnonzero((p < 0) | (p > 1)):
        v.probabilidad(f"px a la edad {texto(x[i])}", p[i])
    if (ceros := np.flatnonzero(p == 0)).size and ((p[ceros[0] :] > 0) & (p[ceros[0] :] < 1)).any():
        raise ParametroInvalido(
            f"px vale 0 a la edad {texto(x[ceros[0]])}, así que nadie la supera, pero la columna sigue "
            "con otros valores. Corrige ese 0 o quita las filas posteriores."
        )
    return filas_de_qx(1 - p, edad_inicial, edades, ax, raiz)


def con_otras_qx(filas: Filas, q: Arreglo) -> Filas:
    """Las mismas filas con otra mortalidad. La última conserva su q=1, y una q que pasa de 1 cierra antes."""
    q = np.append(np.minimum(q[:-1], 1), 1)
    cuantas = int((q == 1).argmax()) + 1
    q, bordes = q[:cuantas], filas.bordes[: cuantas + 1]
    vivos = filas.vivos[0] * np.cumprod(np.append(1, 1 - q[:-1]))
    if cuantas < filas.q.size:
        return Filas(bordes, q, 1 - q, vivos, filas.a[:cuantas], f"La tabla cierra a la edad {bordes[-1]:g}.")
    return _con_nota_al_dia(filas._replace(q=q, p=1 - q, vivos=vivos))


def precedidas_de(filas: Filas, q: Arreglo, edad: int) -> Filas:
    """Unas q anuales desde esa edad y, tras ellas, las filas que siguen. Los vivos empalman con los suyos."""
    if (q == 1).any():
        return filas_de_qx(q[: int((q == 1).argmax()) + 1], edad, None, None, filas.vivos[0])
    desde = int(np.searchsorted(filas.bordes, edad + q.size))
    if desde >= filas.q.size:  # El periodo selecto dura más que la tabla última.
        if math.isfinite(filas.bordes[-1]):
            return filas_de_qx(q, edad, None, None, filas.vivos[-1])
        desde = filas.q.size - 1  # Un grupo abierto es igual a cualquier edad.
    vivos = np.cumprod(np.append(1, 1 - q))
    propias = (
        edad + np.arange(q.size + 1.0),
        q,
        1 - q,
        vivos[:-1] * filas.vivos[desde] / vivos[-1],
        q * np.nan,
    )
    siguientes = filas.bordes[desde + 1 :], *(columna[desde:] for columna in filas[1:5])
    bordes, q, p, vivos, a = (np.r_[par] for par in zip(propias, siguientes, strict=True))
    return _con_nota_al_dia(Filas(bordes, q, p, vivos, a, filas.cierre, filas.inventada))


def prolongadas(filas: Filas, fuerza: float) -> Filas:
    """En lugar de la fila inventada, un grupo abierto en que sigue actuando esa fuerza."""
    a = np.append(filas.a[:-1], 1 / max(fuerza, _MENOR_FUERZA))
    return filas._replace(bordes=np.append(filas.bordes[:-1], np.inf), a=a, inventada=False)


def _con_nota_al_dia(filas: Filas) -> Filas:
    if not filas.cierre.startswith(_NO_CIERRAN):
        return filas
    return filas._replace(cierre=_sin_cierre(filas.bordes, filas.vivos[-1] / filas.vivos[0]))


def filas_de_lx(
    lx: Valores, edad_inicial: float | None, edades: Valores, ax: Valores, raiz: float | None
) -> Filas:
    """Comprueba una columna de sobrevivientes y la cierra."""
    vivos = v.vector("lx", lx)
    x = _edades(vivos.size, edad_inicial, edades_del_indice("lx", lx, edad_inicial, edades))
    v.positivo(f"lx a la edad {texto(x[0])}", vivos[0])
    v.no_negativo(f"lx a la edad {texto(x[vivos.argmin()])}", vivos.min())
    if (subidas := np.flatnonzero(np.diff(vivos) > 0)).size:
        i = subidas[0]
        raise ParametroInvalido(
            f"lx no puede crecer, pero pasa de {texto(vivos[i])} a la edad {texto(x[i])} a "
            f"{texto(vivos[i + 1])} a la edad {texto(x[i + 1])}. Revisa esas dos filas."
        )
    filas = int(np.count_nonzero(vivos))
    a = _ax(ax, x[: vivos.size], minimo=filas)[:filas]
    if filas < vivos.size and a[-1] >= x[filas] - x[filas - 1]:  # Un 0 que solo era un redondeo.
        x = x[:filas]
    vivos, siguientes = vivos[:filas], np.append(vivos[1:filas], 0)
    q, p = (vivos - siguientes) / vivos, siguientes / vivos
    cerrada = _cerrar(x[: filas + 1], q, p, vivos if raiz is None else vivos * (raiz / vivos[0]), a)
    if x.size == filas and cerrada.bordes[-1] - x[-1] <= 1:
        cerrada = cerrada._replace(cierre=_sin_cierre(cerrada.bordes, vivos[-1] / vivos[0]))
    # Sin un 0, una edad final ni un ax, nada dice cuándo mueren los últimos vivos.
    return cerrada._replace(inventada=x.size == filas and math.isnan(a[-1]))


def _edades(filas: int, edad_inicial: float | None, edades: Valores) -> Arreglo:
    """La edad en que empieza cada fila y, si se dio, aquella en que termina la última."""
    if filas > MAXIMO_DE_FILAS:
        raise ParametroInvalido(f"Una tabla admite hasta {MAXIMO_DE_FILAS} filas, y esta tiene {filas}.")
    if edades is None:
        return v.no_negativo("edad_inicial", 0 if edad_inicial is None else edad_inicial) + np.arange(filas)
    x = v.vector("edades", edades)
    v.no_negativo("edades[0]", x[0])
    if edad_inicial is not None and v.real("edad_inicial", edad_inicial) != x[0]:
        raise v.invalido("edad_inicial", edad_inicial, f"coincidir con edades[0]={texto(x[0])}", "Quítala.")
    if x.size not in (filas, filas + 1):
        raise ParametroInvalido(
            f"edades tiene {x.size} valores y la tabla, {filas} filas. Da la edad en que empieza cada fila "
            "y, si quieres, aquella en que termina la última."
        )
    if (atras := np.flatnonzero(np.diff(x) <= 0)).size:
        antes, despues = texto(x[atras[0]]), texto(x[atras[0] + 1])
        raise ParametroInvalido(f"edades debe crecer, pero después de {antes} viene {despues}. Ordénalas.")
    return x


def _ax(ax: Valores, x: Arreglo, minimo: int | None = None) -> Arreglo:
    """Un ax por fila, con NaN donde falta."""
    a = np.full(x.size, np.nan)
    if ax is None:
        return a
    if isinstance(ax, Mapping):
        for edad, valor in ax.items():
            if v.real("Cada edad de ax", edad) not in x:
                raise v.invalido("Cada edad de ax", edad, "ser el comienzo de una fila")
            a[x == edad] = v.real(f"ax[{texto(edad)}]", valor)
        return a
    valores = list(ax) if np.iterable(ax) and not isinstance(ax, str) else []
    if not (minimo or x.size) <= len(valores) <= x.size:
        ejemplo = f"Para dar solo algunos, usa un diccionario: ax={{{texto(x[-1])}: 3.1}}."
        raise v.invalido("ax", ax, f"tener un valor por fila ({x.size})", ejemplo)
    for i, valor in enumerate(valores):
        if valor is not None and not (isinstance(valor, float | np.floating) and math.isnan(valor)):
            a[i] = v.real(f"ax a la edad {texto(x[i])}", valor)
    return a


def _cerrar(x: Arreglo, q: Arreglo, p: Arreglo, vivos: Arreglo, a: Arreglo) -> Filas:
    paso = x[-1] - x[-2] if x.size > 1 else 1.0
    sin_final, ultima = x.size == q.size, f"{x[q.size - 1]:g}"
    bordes = np.append(x, x[-1] + paso) if sin_final else x
    if inventada := bool(p[-1] > 0):
        bordes, vivos = np.append(bordes, bordes[-1] + paso), np.append(vivos, vivos[-1] * p[-1])
        q, p, a = np.append(q, 1), np.append(p, 0), np.append(a, np.nan)
        cierre = _sin_cierre(bordes, vivos[-1] / vivos[0])
    elif sin_final and not math.isnan(a[-1]) and (paso, a[-1]) != (1, 0.5):
        bordes[-1] = np.inf
        cierre = f"Grupo abierto desde la edad {ultima}: fuerza constante y esperanza de vida {a[-1]:.6g}."
    elif sin_final and paso > 1:
        cierre = (
            f"Falta la esperanza de vida del último grupo: se supone que va de {ultima} a "
            f"{bordes[-1]:g} años, con muertes uniformes. Si es abierto, dala con ax={{{ultima}: ...}}."
        )
    else:
        cierre = f"La tabla cierra a la edad {bordes[-1]:g}."
    a = np.where(q > 0, a, np.nan)
    if (malas := np.flatnonzero((a <= 0) | (a >= np.diff(bordes)))).size:
        i = malas[0]
        requisito = f"ser mayor que 0 y menor que la amplitud del grupo, {texto(bordes[i + 1] - bordes[i])}"
        raise v.invalido(f"ax a la edad {texto(bordes[i])}", a[i], requisito, "Se mide en años.")
    return Filas(bordes, q, p, vivos, a, cierre, inventada)


def _sin_cierre(bordes: Arreglo, quedan: float) -> str:
    return (
        f"{_NO_CIERRAN}: se supone que quienes llegan a la edad {bordes[-2]:g} "
        f"({100 * quedan:.3g} % de la raíz) mueren antes de la edad {bordes[-1]:g}, de manera uniforme."
    )
