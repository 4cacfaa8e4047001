// Exportar, importar y borrar el avance, en la página «Tu avance».
(() => {
  const TAMANO_MAXIMO = 1e6; // el avance del curso entero no llega a la décima parte
  const { interpretar, escribir, leer, cambiar, mostrar } = curso.progreso;
  const mandos = document.querySelector(".copias");
  const decir = (texto) => (mandos.querySelector("output").textContent = texto);

  function impedimento() {
    const { ilegible } = leer();
    if (ilegible) return `El avance guardado ${ilegible}. No se ha tocado: expórtalo para conservarlo, y bórralo para empezar otro.`;
    return cambiar(() => {}) ? "" : "Este navegador no permite guardar el avance.";
  }

  mandos.querySelector(".exportar").addEventListener("click", () => {
    const contenido = new Blob([curso.leer("progreso") ?? escribir(leer())], { type: "application/json" });
    curso.crear("a", { href: URL.createObjectURL(contenido), download: "avance-actuarial.json" }).click();
  });

  mandos.querySelector("input").addEventListener("change", async ({ target: campo }) => {
    const [archivo] = campo.files;
    if (!archivo) return;
    try {
      if (archivo.size > TAMANO_MAXIMO) throw new Error("no es un avance de este curso");
      const traido = interpretar(await archivo.text());
      const nuevos = [...traido.resueltos].filter((clave) => !leer().resueltos.has(clave));
      const guardado = cambiar((avance) => {
        nuevos.forEach((clave) => avance.resueltos.add(clave));
        avance.ultima ??= traido.ultima;
      });
      decir(guardado ? `Importado. Ejercicios resueltos que se añaden: ${nuevos.length}.` : impedimento() || "No queda espacio en el navegador.");
    } catch (error) {
      decir(`«${archivo.name}» ${error.message}. Tu avance sigue como estaba.`);
    }
    campo.value = "";
    mostrar();
  });

  mandos.querySelector(".borrar").addEventListener("click", () => {
    if (!confirm("¿Borrar todo tu avance de este navegador? No se puede deshacer.")) return;
    decir(curso.guardar("progreso", null) ? "Tu avance se borró." : impedimento());
    mostrar();
  });

  decir(impedimento());
  mandos.hidden = false;
})();
