"""Los métodos que calculan un total, uno por archivo. `total.py` elige entre ellos."""
