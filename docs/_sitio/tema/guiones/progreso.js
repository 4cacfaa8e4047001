// El avance del lector, que solo vive en su navegador. El formato se describe en la página «Tu avance».
(() => {
  const FORMATO = "curso-actuarial/progreso";
  const VERSION = 1;
  const LECCION = /^[\w-]+\/[\w-]+$/;
  const EJERCICIO = /^[\w-]+\/[\w-]+#[\w-]+$/;
  const es = (patron) => (valor) => typeof valor === "string" && patron.test(valor);

  function interpretar(texto) {
    let datos;
    try {
      datos = JSON.parse(texto);
    } catch {
      throw new Error("está dañado o no es JSON");
    }
    if (datos?.formato !== FORMATO) throw new Error("no es un avance de este curso");
    if (datos.version > VERSION) throw new Error("es de una versión más reciente del sitio");
    const { version, resueltos, ultima = null } = datos;
    const sano = Array.isArray(resueltos) && resueltos.every(es(EJERCICIO)) && (ultima === null || es(LECCION)(ultima));
    if (version !== VERSION || !sano) throw new Error("está dañado");
    return { resueltos: new Set(resueltos), ultima };
  }

  const escribir = ({ resueltos, ultima }) =>
    JSON.stringify({ formato: FORMATO, version: VERSION, resueltos: [...resueltos].sort(), ultima }, null, 1);

  // Se lee de nuevo cada vez, porque otra pestaña puede haberlo cambiado.
  function leer() {
    const guardado = curso.leer("progreso");
    const vacio = { resueltos: new Set(), ultima: null };
    try {
      return guardado === null ? vacio : interpretar(guardado);
    } catch (error) {
      return { ...vacio, ilegible: error.message };
    }
  }

  // Dice si pudo guardar. Lo que no se entiende no se sobrescribe: solo lo quita el botón de borrar.
  function cambiar(cambio) {
    const avance = leer();
    if (avance.ilegible) return false;
    cambio(avance);
    return curso.guardar("progreso", escribir(avance));
  }

  const marcar = (clave, resuelto) => cambiar(({ resueltos }) => resueltos[resuelto ? "add" : "delete"](clave));
  curso.progreso = { interpretar, escribir, leer, cambiar, marcar };

  function ponerCasilla(ejercicio, clave, resuelto) {
    const casilla = curso.crear("input", { type: "checkbox", checked: resuelto });
    const aviso = curso.crear("span", { role: "status" });
    const anotar = () => (aviso.textContent = marcar(clave, casilla.checked) ? "" : "No se pudo guardar en este navegador.");
    casilla.addEventListener("change", anotar);
    ejercicio.addEventListener("submit", () => {
      if (!ejercicio.querySelector('form.respuesta:not([data-estado="correcta"])')) {
        casilla.checked = true;
        anotar();
      }
    });
    ejercicio.append(curso.crear("p", { className: "resuelto" }, curso.crear("label", {}, casilla, "Resuelto"), aviso));
  }

  const leccion = document.querySelector("[data-leccion]")?.dataset.leccion;
  if (leccion) {
    cambiar((avance) => (avance.ultima = leccion));
    const { resueltos } = leer();
    for (const ejercicio of document.querySelectorAll(".ejercicio[id]")) {
      const clave = `${leccion}#${ejercicio.id}`;
      ponerCasilla(ejercicio, clave, resueltos.has(clave));
    }
  }

  // Las cuentas de cada capítulo y el enlace para continuar, en las páginas que les dejan sitio.
  curso.progreso.mostrar = async () => {
    const [cuentas, continuar] = [document.querySelectorAll(".avance"), document.querySelector(".continuar")];
    if (!cuentas.length && !continuar) return;
    const capitulos = await curso.pedir("practica/ejercicios.json");
    const { resueltos, ultima } = leer();
    for (const cuenta of cuentas) {
      const { lecciones } = capitulos[cuenta.dataset.capitulo];
      const claves = lecciones.flatMap(({ clave, ejercicios }) => ejercicios.map((ancla) => `${clave}#${ancla}`));
      const hechos = claves.filter((clave) => resueltos.has(clave)).length;
      cuenta.textContent = `${hechos} de ${claves.length} ejercicios resueltos`;
      cuenta.hidden = !hechos && "discreta" in cuenta.dataset;
    }
    const destino = Object.values(capitulos).flatMap((c) => c.lecciones).find(({ clave }) => clave === ultima);
    if (!continuar) return;
    continuar.hidden = !destino;
    if (destino) continuar.replaceChildren("Continúa en ", curso.crear("a", { href: new URL(destino.url, curso.raiz) }, destino.titulo), ".");
  };
  addEventListener("pageshow", () => curso.progreso.mostrar().catch(() => {})); // sin conexión, quedan ocultos
})();
