"""El catálogo de los datos incluidos."""

from typing import TYPE_CHECKING, Any

import numpy as np

from actuarial._base.errores import ParametroInvalido
from actuarial._base.llamadas import con_ayuda
from actuarial._base.tipos import Arreglo
from actuarial._base.validacion import opcion
from actuarial.biometria.tabla import TablaDeVida
from actuarial.experiencia.triangulo import Triangulo

if TYPE_CHECKING:
    from pathlib import Path

_COPIA = "Copia didáctica: cotéjala con el texto oficial antes de un uso profesional."
_COLOMBIA = (
    "RV08, rentistas {}, experiencia 2005-2008. Superintendencia Financiera de Colombia, Resolución 1555 de "
    "2010. Cifras de la tabla {} de la Society of Actuaries"
)
_ESPANA = (
    "PASEM 2020 General, segundo orden, {}. Dirección General de Seguros y Fondos de Pensiones, España. "
    "Cifras de pyliferisk 1.12.0, sin cotejo con una copia independiente."
)
_TABLAS = {
    "mx-cnsf-2000-i": (
        "CNSF 2000-I, vida individual, experiencia 1991-1998. "
        "Comisión Nacional de Seguros y Fianzas, México. "
        "Cifras de la tabla 15004 de la Society of Actuaries."
    ),
    "co-rv08-hombres": _COLOMBIA.format("hombres", 2956)
    + ", con q(105) corregida de 0.44377 a 0.444377 según una segunda copia.",
    "co-rv08-mujeres": _COLOMBIA.format("mujeres", 2957) + ".",
    "es-pasem2020-hombres": _ESPANA.format("hombres"),
    "es-pasem2020-mujeres": _ESPANA.format("mujeres"),
}
_PER2020 = (
    "PER2020 Colectivos, primer orden, {}; año base 2012. Dirección General de Seguros y Fondos de "
    "Pensiones, España. Cifras en que coinciden dos copias públicas."
)
_GENERACIONALES = {f"es-per2020-{sexo}": _PER2020.format(sexo) for sexo in ("hombres", "mujeres")}
_ANIO_BASE_DE_PER2020 = 2012
_TRIANGULOS = {
    "taylor-ashe": (
        "G. C. Taylor y F. R. Ashe, Journal of Econometrics 23, 1983. "
        "Cifras de los paquetes chainladder, de Python, y ChainLadder, de R."
    ),
    "raa": (
        "Reinsurance Association of America, Historical Loss Development, 1991. "
        "Cifras de los paquetes chainladder, de Python, y ChainLadder, de R."
    ),
}
_CREDITOS = {nombre: f"{texto} {_COPIA}" for nombre, texto in (_TABLAS | _GENERACIONALES).items()} | {
    "incendios-daneses": (
        "Copenhagen Reinsurance: 2167 pérdidas por incendio de al menos un millón de coronas danesas, "
        "1980-1990, en millones de coronas de 1985. Cifras de danishuni, del paquete fitdistrplus de R."
    ),
    "hachemeister": (
        "C. A. Hachemeister, 1975: monto medio y número de siniestros por lesiones corporales en cinco "
        "estados de Estados Unidos, doce trimestres de 1970 a 1973. Cifras del paquete actuar de R."
    ),
    **_TRIANGULOS,
}


def _columna(nombre: str, posicion: int, tipo: Any = float) -> Arreglo:
    lineas = ruta(nombre).read_text(encoding="utf-8").split()[1:]
    return np.array([linea.split(",")[posicion] for linea in lineas], dtype=tipo)


@con_ayuda
def tablas() -> list[str]:
    """Los nombres de las tablas de mortalidad incluidas, salvo las de `tablas_generacionales()`.

    Examples:
        >>> from actuarial import datos
        >>> datos.tablas()[:2]
        ['mx-cnsf-2000-i', 'co-rv08-hombres']
    """
    return list(_TABLAS)


@con_ayuda
def tablas_generacionales() -> list[str]:
    """Los nombres de las tablas que dependen del año de nacimiento: `tabla(nombre, nacimiento=1960)`.

    Examples:
        >>> from actuarial import datos
        >>> datos.tablas_generacionales()
        ['es-per2020-hombres', 'es-per2020-mujeres']
    """
    return list(_GENERACIONALES)


@con_ayuda
def tabla(nombre: str, *, fraccion: str = "uniforme", nacimiento: int | None = None) -> TablaDeVida:
    """Una tabla de mortalidad de México, Colombia o España. Al imprimirla muestra su crédito.

    Son copias didácticas: no se cotejaron con los diarios oficiales.

    Args:
        nombre: Uno de los que dan `tablas()` y `tablas_generacionales()`.
        fraccion: El supuesto para edades fraccionarias: `"uniforme"`, `"constante"` o `"balducci"`.
            nacimiento: El año de nacimiento, en una tabla generacional. En el año $t$, su $q_x$ es la del año
                base, 2012, por $e^{-\\lambda_x(t-2012)}$; el archivo de `ruta(nombre)` trae las dos columnas.

    Examples:
        >>> from actuarial import datos
        >>> print(f"{datos.tabla('mx-cnsf-2000-i').ex(65):.4f}")
        17.6966
        >>> print(f"{datos.tabla('es-per2020-hombres', nacimiento=1960).ex(65):.4f}")
        25.2344
    """
    nombre = opcion("nombre", nombre, _TABLAS | _GENERACIONALES)
    if nombre in _GENERACIONALES and nacimiento is None:
        raise ParametroInvalido(
            f"{nombre} es una tabla generacional, y falta el año de nacimiento. "
            f"Por ejemplo: datos.tabla({nombre!r}, nacimiento=1960)."
        )
    if nombre in _TABLAS and nacimiento is not None:
        raise ParametroInvalido(
            f"{nombre} es la misma para todas las generaciones. Quita nacimiento, o proyéctala con "
            "con_mejora(mejora, anio_base=..., nacimiento=...)."
        )
    base = TablaDeVida.desde_qx(
        _columna(nombre, 1),
        edad_inicial=_columna(nombre, 0)[0],
        fraccion=fraccion,
        procedencia=credito(nombre),
    )
    if nacimiento is None:
        return base
    return base.con_mejora(
        -np.expm1(-_columna(nombre, 2)), anio_base=_ANIO_BASE_DE_PER2020, nacimiento=nacimiento
    )


@con_ayuda
def incendios_daneses() -> Arreglo:
    """Las 2167 pérdidas por incendio de Copenhagen Reinsurance, 1980-1990, en millones de coronas de 1985.

    Solo se registraron las de al menos un millón: para ajustarlas, indica `truncado_en=1`.

    Examples:
        >>> from actuarial import datos
        >>> montos = datos.incendios_daneses()
        >>> print(f"{montos.size} {montos.max():.2f}")
        2167 263.25
    """
    return _columna("incendios-daneses", 1)


@con_ayuda
def fechas_de_incendios_daneses() -> Arreglo:
    """La fecha de cada pérdida de `incendios_daneses()`, como arreglo `datetime64[D]`.

    Examples:
        >>> import numpy as np
        >>> from actuarial import datos
        >>> anios = datos.fechas_de_incendios_daneses().astype("datetime64[Y]")
        >>> np.unique(anios, return_counts=True)[1].tolist()
        [166, 170, 181, 153, 163, 207, 238, 226, 210, 235, 218]
    """
    return _columna("incendios-daneses", 0, "datetime64[D]")


@con_ayuda
def triangulo(nombre: str) -> Triangulo:
    """Un triángulo clásico de montos acumulados, de diez orígenes. Al imprimirlo muestra su crédito.

    Args:
        nombre: `"taylor-ashe"`, o `"raa"`, que es más irregular y tiene un incremento negativo.

    Examples:
        >>> from actuarial import datos
        >>> print(f"{datos.triangulo('taylor-ashe').diagonal.sum():.0f}")
        34358090
    """
    nombre = opcion("nombre", nombre, _TRIANGULOS)
    lineas = [linea.split(",") for linea in ruta(nombre).read_text(encoding="utf-8").split()[1:]]
    filas = {int(origen): [float(monto) for monto in montos if monto] for origen, *montos in lineas}
    return Triangulo(filas, procedencia=credito(nombre))


@con_ayuda
def hachemeister() -> tuple[Arreglo, Arreglo]:
    """Los montos medios y los números de siniestros de Hachemeister: 5 estados por 12 trimestres.

    Son las razones y los pesos que pide `buhlmann_straub`.

    Examples:
        >>> from actuarial import datos
        >>> montos, siniestros = datos.hachemeister()
        >>> print(montos.shape, montos[0, 0], siniestros[0, 0])
        (5, 12) 1738.0 7861.0
    """
    return _columna("hachemeister", 2).reshape(5, 12), _columna("hachemeister", 3).reshape(5, 12)


@con_ayuda
def credito(nombre: str) -> str:
    """Quién publicó unos datos y de dónde sale esta copia.

    Args:
        nombre: El de una tabla o un triángulo, `"incendios-daneses"` o `"hachemeister"`.

    Examples:
        >>> from actuarial import datos
        >>> datos.credito("incendios-daneses").split(":")[0]
        'Copenhagen Reinsurance'
    """
    return _CREDITOS[opcion("nombre", nombre, _CREDITOS)]


@con_ayuda
def ruta(nombre: str) -> "Path":
    """El CSV de unos datos, para practicar su lectura o abrirlo en otro programa.

    Args:
        nombre: El de una tabla o un triángulo, `"incendios-daneses"` o `"hachemeister"`.

    Examples:
        >>> from actuarial import datos
        >>> datos.ruta("incendios-daneses").name
        'incendios-daneses.csv'
    """
    from pathlib import Path

    nombre = opcion("nombre", nombre, _CREDITOS)
    prefijo = "triangulo-" if nombre in _TRIANGULOS else ""
    return Path(__file__).with_name(f"{prefijo}{nombre}.csv")
