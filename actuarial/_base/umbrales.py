"""Los umbrales numéricos que comparten varios módulos, cada uno con su razón.

Las tolerancias que se prometen al usuario están en `tipos.py`. Un umbral de un solo método lleva su
nombre y su razón en el módulo de ese método.
"""

#: La distancia entre 1 y el flotante siguiente.
EPSILON = 2.0**-52
#: Los flotantes pierden cifras bajo 2e-308. Desde este valor aún se puede multiplicar por `EPSILON`.
MINIMO_FIABLE = 1e-290
#: Una lista infinita de átomos se corta donde sus masas bajan de aquí, poco antes de redondearse a 0.
MASA_DESPRECIABLE = 1e-300
#: Los flotantes acaban en 2e308. Un valor mayor que este se trata como desbordado.
MAXIMO_FIABLE = 1e300
#: Casi el mayor flotante. Se pone en lugar de un infinito que, en una fórmula, daría ∞ − ∞.
MAYOR_FLOTANTE = 1e308
#: Hasta dónde se explora una cola: el cubo de este número todavía cabe en un flotante.
MAXIMO_EXPLORADO = 1e100
#: Una resta menor que esta fracción de sus términos pierde tres de las dieciséis cifras. Como una
#: fórmula promete doce, desde ahí se calcula por otra vía.
CANCELACION = 1e-3
