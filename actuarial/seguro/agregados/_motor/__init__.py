"""El cálculo de la distribución de un total. Lo explica `docs/guia/totales-y-ruina.md`.

Empieza a leer por `total.py`, que elige entre los `metodos`; cada uno responde una `Consulta` con un
valor y su error. Debajo está la descripción del total: una suma de `terminos` independientes, cada uno
una de las `frecuencias` con su `monto`, o una `cartera` de sumas fijas. Encima están los `cuantiles`,
las `esperanzas`, las `areas` y la `densidad`.

Dos palabras propias. Un átomo de un monto está *enumerado* si todas las sumas en que entra se listan una
por una; los demás átomos y la parte continua son *libres*. La *parte exacta* del total reúne las sumas
con un monto libre o con ninguno, y el *resto*, las que tienen dos o más.
"""
