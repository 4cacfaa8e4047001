// El interruptor que pliega el código de todas las lecciones, para quien no programa.
(() => {
  const plegado = () => curso.leer("codigo") === "plegado";

  curso.plegarCodigo = (zona, plegar = plegado()) => {
    for (const caja of zona.querySelectorAll("details.codigo--plegado")) {
      caja.replaceWith(...caja.querySelectorAll(":scope > div"));
    }
    if (!plegar) return;
    for (const bloque of zona.querySelectorAll(".language-python:not(details.codigo > *)")) {
      const salida = bloque.nextElementSibling?.matches(".salida") ? [bloque.nextElementSibling] : [];
      const caja = curso.crear("details", { className: "codigo codigo--plegado" }, curso.crear("summary", {}, "Código"));
      bloque.replaceWith(caja);
      caja.append(bloque, ...salida);
    }
  };

  const interruptor = document.querySelector(".plegar-codigo input");
  if (!interruptor) return;
  const articulo = interruptor.closest("article");
  interruptor.checked = plegado();
  interruptor.parentElement.hidden = false;
  interruptor.addEventListener("change", () => {
    curso.guardar("codigo", interruptor.checked ? "plegado" : null);
    curso.plegarCodigo(articulo, interruptor.checked);
  });
  curso.plegarCodigo(articulo);
})();
