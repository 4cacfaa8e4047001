"""Del archivo o el DataFrame de un usuario a celdas y números.

`archivo` abre la fuente; `texto`, `libro`, `marco` y `soa` dan sus hojas; `encabezado` halla dónde empiezan
los datos; `cuadro` nombra las columnas; `filtro` elige filas; `numeros` convierte las celdas, y `llano`
recorta deprisa una columna de un CSV grande. Nada aquí sabe qué es una edad o un siniestro.
"""
