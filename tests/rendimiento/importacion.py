"""Lo que tarda `import actuarial`, frente a importar solo NumPy y `scipy.special`.

Uso: `python -m tests.rendimiento.importacion`. Cada medida es un intérprete nuevo, con los `.pyc` escritos.
"""

import os
import subprocess
import sys

from tests.rendimiento.comun import Informe

MEDIR = "import time; t = time.process_time(); {}; print(time.process_time() - t)"


def importar(orden):
    entorno = {nombre: valor for nombre, valor in os.environ.items() if nombre != "PYTHONDONTWRITEBYTECODE"}
    return float(subprocess.check_output([sys.executable, "-c", MEDIR.format(orden)], env=entorno))


if __name__ == "__main__":
    ordenes = ("import actuarial", "from actuarial import *", "import numpy, scipy.special")
    rondas = [[importar(orden) for orden in ordenes] for _ in range(30)]
    propio, todo, piso = map(min, zip(*rondas, strict=True))
    informe = Informe()
    informe.anotar("import actuarial, en ms", 1e3 * propio)
    informe.anotar("  veces import numpy, scipy.special", propio / piso, maximo=1.3)
    informe.anotar("  con todos los capítulos cargados", todo / piso)
    informe.terminar()
