"""Núcleos numéricos: reciben arreglos y devuelven arreglos."""
