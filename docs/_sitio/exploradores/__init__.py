"""Figuras con deslizadores: la biblioteca calcula cada cuadro y el navegador solo elige cuál mostrar."""
