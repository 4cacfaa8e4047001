r"""El cálculo de la ley de un total, sin que nadie elija una retícula.

Todo agregado es una suma de términos independientes, y cada término, un conteo (`conteos`) de copias de
un monto (`monto`). La ley se separa según cuántos montos «sueltos», los que no son átomos retenidos,
entran en la suma:

- con ninguno o con uno, se calcula de forma exacta (`exacta`): ahí están los átomos, los saltos y las
  singularidades de la densidad;
- con dos o más queda un resto suave, que se invierte por Fourier (`ventana`) en intervalos fijos, cada
  uno con la inclinación exponencial que hace típicos sus puntos.

`ley` reúne las dos partes y refina cada ventana hasta alcanzar la tolerancia. La ventana que responde
por un punto solo depende de ese punto, no de lo que se haya preguntado antes. Donde ninguna alcanza,
quedan `lejos` y `rescates`. Sobre la ley se apoyan `cuantiles`, `integral` y `areas`.

Un monto costoso, como otro total, se evalúa pocas veces: su densidad sale de `derivada`, y sus colas
muy consultadas se sustituyen por polinomios.
"""
