"""Una extensión de Griffe, el lector de código de mkdocstrings, para las firmas de la referencia."""

from contextlib import suppress

from griffe import ExprName, Extension, Function


class ValoresPorOmision(Extension):
    """Muestra `raiz=100000` donde el código dice `raiz=RAIZ`: el lector no conoce esa constante."""

    def on_function(self, *, func: Function, **_: object) -> None:
        for parametro in func.parameters:
            if isinstance(nombre := parametro.default, ExprName) and nombre.name.isupper():
                with suppress(KeyError):  # la constante es de otra biblioteca
                    parametro.default = func.modules_collection[nombre.canonical_path].value
