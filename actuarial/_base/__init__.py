"""Lo que comparte toda la biblioteca: errores, validación y objetos inmutables."""
