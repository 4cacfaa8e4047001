"""Los nombres públicos y sus firmas son un contrato: los lectores los copian en sus programas.

Si añades un nombre o un argumento opcional, regenera la lista con `python -m tests.test_api_publica`.
Una línea que desaparece o un argumento que cambia rompen programas ajenos: no lo hagas.
"""

import inspect
import re
import sys
from functools import cached_property
from pathlib import Path

import pytest

import actuarial

LISTA = Path(__file__).with_name("api_publica.txt")


def firma(funcion):
    parametros = inspect.signature(funcion).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parametros if p.name != "self"]))


def describir(nombre, objeto):
    if inspect.ismodule(objeto):
        for miembro in objeto.__all__:
            yield from describir(f"{nombre}.{miembro}", getattr(objeto, miembro))
    elif not inspect.isclass(objeto):
        yield nombre + firma(objeto)
    else:
        publicas = [base for base in objeto.__mro__[1:] if base.__name__ in actuarial.__all__]
        bases = [
            base.__name__
            for base in objeto.__mro__[1:]
            if base in publicas or base in (ValueError, UserWarning)
        ]
        propio = inspect.isfunction(objeto.__init__) or inspect.isfunction(objeto.__new__)
        propio &= not issubclass(objeto, actuarial.Ajuste)  # Solo los construyen `ajustar` y `ajustar_cola`.
        yield nombre + (firma(objeto) if propio else "") + (f" es {', '.join(bases)}" if bases else "")
        for miembro in dir(objeto):
            valor = getattr(objeto, miembro)
            heredado = any(getattr(base, miembro, None) == valor for base in [*publicas, tuple, Exception])
            if miembro.startswith("_") or heredado:
                continue
            es_metodo = callable(valor) and not isinstance(valor, cached_property)
            yield f"{nombre}.{miembro}" + (firma(valor) if es_metodo else "")


def api():
    return sorted(describir("actuarial", actuarial))


def partes(linea):
    """El nombre, los argumentos por posición, los que van solo por nombre y las bases."""
    nombre, argumentos, bases = re.fullmatch(r"([\w.]+)(?:\((.*)\))?(?: es (.*))?", linea).groups("")
    todos = [*filter(None, re.split(r", (?![^(]*\))", argumentos)), "*"]
    corte = todos.index("*")
    return nombre, todos[:corte], set(todos[corte:]) - {"*"}, set(filter(None, bases.split(", ")))


def admite(nueva, vieja):
    """Si toda llamada que valía con la firma vieja vale igual con la nueva."""
    (_, posicionales, con_nombre, bases), (_, posicionales_antes, con_nombre_antes, bases_antes) = map(
        partes, (nueva, vieja)
    )
    anadidos = [*posicionales[len(posicionales_antes) :], *(con_nombre - con_nombre_antes)]
    return (
        posicionales[: len(posicionales_antes)] == posicionales_antes
        and con_nombre >= con_nombre_antes
        and bases >= bases_antes
        and all("=" in argumento for argumento in anadidos)
    )


def perdidas(lista):
    actuales = {partes(linea)[0]: linea for linea in api()}
    fijadas = {partes(linea)[0]: linea for linea in lista.read_text(encoding="utf-8").splitlines()}
    return [
        vieja
        for nombre, vieja in fijadas.items()
        if nombre not in actuales or not admite(actuales[nombre], vieja)
    ]


def test_no_se_pierde_ni_cambia_nada_publico():
    assert perdidas(LISTA) == []


@pytest.mark.parametrize(
    "nueva", ["f(y, x=1, *, a=2)", "f(x, y=1)", "f(x, y=1, *, a=3)", "f(x, y=1, *, a=2, b)"]
)
def test_solo_se_admite_anadir_argumentos_opcionales(nueva):
    assert admite("f(x, y=1, z=(0, 1), *, a=2, b=3)", "f(x, y=1, *, a=2)")
    assert not admite(nueva, "f(x, y=1, *, a=2)")


def test_todo_lo_publico_esta_en_la_lista():
    assert sorted(set(api()) - set(LISTA.read_text(encoding="utf-8").splitlines())) == []


if __name__ == "__main__":
    if rotas := perdidas(LISTA):
        sys.exit("\n".join(["Se perdería algo ya publicado:", *rotas]))
    LISTA.write_text("\n".join(api()) + "\n", encoding="utf-8")
