"""De un archivo de texto o un libro de cálculo a celdas y números."""
