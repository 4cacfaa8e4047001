// Los deslizadores eligen uno de los cuadros que la biblioteca calculó al construir el sitio.
document.querySelectorAll(".explorador").forEach((explorador) => {
  const { mandos, caminos, cuadros } = JSON.parse(explorador.querySelector("script").textContent);
  const formulario = explorador.querySelector("form");
  const deslizadores = formulario.querySelectorAll("input");
  const trazos = formulario.querySelectorAll(".trazos path");
  const lecturas = formulario.querySelectorAll(".lecturas dd");

  function mostrar() {
    let indice = 0;
    deslizadores.forEach((deslizador, i) => {
      const texto = mandos[i][deslizador.valueAsNumber];
      deslizador.previousElementSibling.textContent = texto;
      deslizador.setAttribute("aria-valuetext", texto.replace("∞", "infinito"));
      indice = indice * mandos[i].length + deslizador.valueAsNumber;
    });
    const [elegidos, textos] = cuadros[indice];
    trazos.forEach((trazo, i) => trazo.setAttribute("d", caminos[elegidos[i]]));
    lecturas.forEach((lectura, i) => {
      if (lectura.textContent !== textos[i]) lectura.textContent = textos[i];
    });
  }

  formulario.addEventListener("input", mostrar);
  formulario.addEventListener("reset", () => setTimeout(mostrar)); // el evento precede al cambio de valores
  formulario.addEventListener("submit", (evento) => evento.preventDefault());
  // La tabla que se imprime parte de los valores iniciales, y el dibujo debe corresponderle.
  let posiciones = [];
  addEventListener("beforeprint", () => {
    posiciones = [...deslizadores].map((deslizador) => deslizador.value);
    deslizadores.forEach((deslizador) => (deslizador.value = deslizador.defaultValue));
    mostrar();
  });
  addEventListener("afterprint", () => {
    posiciones.forEach((posicion, i) => (deslizadores[i].value = posicion));
    mostrar();
  });
  formulario.querySelectorAll("[hidden]").forEach((control) => (control.hidden = false));
  explorador.classList.add("explorador--activo");
});
