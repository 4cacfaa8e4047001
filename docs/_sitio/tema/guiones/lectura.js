// Lo que no cabe a lo ancho se desplaza en su caja, también con el teclado; al imprimir se abre lo plegado.
(() => {
  const articulo = document.querySelector(".md-content__inner");

  function ajustar() {
    const enLinea = [...articulo.querySelectorAll(".formula:not(.formula--bloque, table .formula)")];
    const caben = enLinea.map((formula) => {
      let parrafo = formula.parentElement; // un elemento en línea no tiene ancho propio
      while (!parrafo.clientWidth && parrafo !== articulo) parrafo = parrafo.parentElement;
      return formula.querySelector("math").getBoundingClientRect().width <= parrafo.clientWidth;
    });
    enLinea.forEach((formula, i) => formula.classList.toggle("formula--ancha", !caben[i]));

    const cajas = [...articulo.querySelectorAll(".formula, .md-typeset__scrollwrap, pre > code")];
    // Firefox da un scrollWidth a los elementos en línea, que no se desplazan ni tienen clientWidth.
    const desbordan = cajas.map((caja) => caja.clientWidth && caja.scrollWidth > caja.clientWidth + 1);
    cajas.forEach((caja, i) => (desbordan[i] ? (caja.tabIndex = 0) : caja.removeAttribute("tabindex")));
  }

  let pendiente = 0;
  function pedirAjuste() {
    cancelAnimationFrame(pendiente);
    pendiente = requestAnimationFrame(ajustar);
  }
  new ResizeObserver(pedirAjuste).observe(articulo);
  document.fonts.addEventListener("loadingdone", pedirAjuste);

  let plegadas = [];
  addEventListener("beforeprint", () => {
    plegadas = [...articulo.querySelectorAll("details:not([open])")];
    plegadas.forEach((caja) => (caja.open = true));
  }, { capture: true });
  addEventListener("afterprint", () => plegadas.forEach((caja) => (caja.open = false)));

  // Material deja sin nombre, para un lector de pantalla, el diálogo de búsqueda.
  document.querySelector(".md-search")?.setAttribute("aria-label", "Buscar en el curso");
})();
