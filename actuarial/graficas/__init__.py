"""Gráficas de distribuciones, coberturas, trayectorias, ajustes y proyecciones, hechas con matplotlib.

Cada función dibuja en los ejes `ax`, o en una figura nueva si no se los das, y los devuelve para que
sigas ajustándolos. Ninguna muestra ni guarda la figura: llama tú a `plt.show()` o `plt.savefig(…)`.
Para comparar varias leyes, repite la llamada con los mismos ejes y una `etiqueta`.
"""

from actuarial.graficas.de_datos import exceso_medio, hill, kaplan_meier, pp, proyeccion, qq
from actuarial.graficas.de_modelos import densidad, distribucion, ley, pago, supervivencia, trayectorias
from actuarial.graficas.de_reservas import desarrollo, reserva, residuos

__all__ = [
    "densidad",
    "desarrollo",
    "distribucion",
    "exceso_medio",
    "hill",
    "kaplan_meier",
    "ley",
    "pago",
    "pp",
    "proyeccion",
    "qq",
    "reserva",
    "residuos",
    "supervivencia",
    "trayectorias",
]
