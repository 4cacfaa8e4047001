// Los campos de respuesta de los ejercicios. El valor esperado es el \res que comprobó la construcción.
(() => {
  const MENSAJES = {
    correcta: "✓ Correcto.",
    cerca: "Vas bien: da más cifras.",
    incorrecta: "✗ No es ese valor. Inténtalo de nuevo o abre la solución.",
    ilegible: "Escribe un número, como 0.125, 0,125, 1/8 o 12.5 %.",
  };
  const MENSAJES_AL_ENTREGAR = {
    ...MENSAJES,
    cerca: "✗ Faltaron cifras.",
    incorrecta: "✗ No es ese valor.",
    ilegible: "✗ Sin respuesta numérica.",
  };

  // Las lecturas de un decimal: «1,250» puede llevar coma decimal o separador de miles.
  function decimales(texto) {
    const formas = [texto.replace(",", ".")];
    if (/^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(texto)) formas.push(texto.replaceAll(",", ""));
    if (/^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/.test(texto)) formas.push(texto.replaceAll(".", "").replace(",", "."));
    return formas.flatMap((forma) => {
      const partes = forma.match(/^[-+]?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d{1,3}))?$/);
      if (!partes || !Number.isFinite(Number(forma))) return [];
      const [, enteros, fraccion = "", exponente = 0] = partes;
      const cifras = (enteros + fraccion).replace(/^0+/, "").length;
      return [{ valor: Number(forma), margen: 10 ** (exponente - fraccion.length) / 2, cifras }];
    });
  }

  // Cada lectura trae su valor, media unidad de su última cifra y cuántas cifras significativas tiene.
  function leer(escrito, enPorcentaje) {
    if (/\d\s+\d{1,2}\s*\//.test(escrito)) return []; // «1 1/2» no debe leerse como 11/2
    const texto = escrito.toLowerCase().replace(/[\s$€]/g, "").replaceAll("−", "-");
    if (/^[-+]?(∞|inf|infinit[oa])$/.test(texto)) return [{ valor: texto[0] === "-" ? -Infinity : Infinity, margen: 0 }];
    const [numerador, ...denominadores] = texto.replace(/%$/, "").split("/");
    let lecturas = denominadores.length > 1 ? [] : decimales(numerador);
    if (denominadores.length) {
      const divisores = decimales(denominadores[0]).filter((divisor) => divisor.valor);
      lecturas = lecturas.flatMap((a) => divisores.map((b) => ({ valor: a.valor / b.valor, margen: 0 })));
    }
    const escalas = texto.endsWith("%") ? [enPorcentaje ? 1 : 0.01] : enPorcentaje ? [1, 100] : [1];
    return escalas.flatMap((k) => lecturas.map((l) => ({ ...l, valor: l.valor * k, margen: l.margen * k })));
  }

  // Vale lo que se redondea al valor esperado, y un redondeo de este con tres cifras significativas o más.
  function calificar(escrito, { valor, margen, porcentaje }) {
    const esperado = Number(valor);
    const estados = leer(escrito, porcentaje).map((lectura) => {
      if (!Number.isFinite(esperado)) return lectura.valor === esperado ? "correcta" : "incorrecta";
      const distancia = Math.abs(lectura.valor - esperado) - 1e-12 * Math.abs(esperado);
      if (distancia <= margen) return "correcta";
      if (distancia > lectura.margen || !lectura.cifras) return "incorrecta";
      return lectura.cifras >= 3 ? "correcta" : "cerca";
    });
    return ["correcta", "cerca", "incorrecta"].find((estado) => estados.includes(estado)) ?? "ilegible";
  }

  const escrito = (formulario) => formulario.querySelector("input").value;
  const estadoDe = (formulario) => calificar(escrito(formulario), JSON.parse(formulario.dataset.esperado));

  function mostrar(formulario, estado, mensajes = MENSAJES) {
    formulario.dataset.estado = estado;
    formulario.querySelector("output").textContent = mensajes[estado] ?? "";
    return estado;
  }

  // En un examen, hasta entregar solo se avisa de lo que no es un número; después, el campo ya no cambia.
  curso.avisarSiEsIlegible = (formulario) =>
    mostrar(formulario, escrito(formulario) && estadoDe(formulario) === "ilegible" ? "ilegible" : "");
  curso.entregar = (formulario) => {
    formulario.querySelector("input").readOnly = true;
    return mostrar(formulario, estadoDe(formulario), MENSAJES_AL_ENTREGAR);
  };

  for (const formulario of document.querySelectorAll("form.respuesta")) {
    formulario.addEventListener("input", () => mostrar(formulario, ""));
    formulario.addEventListener("submit", (evento) => {
      evento.preventDefault();
      mostrar(formulario, estadoDe(formulario));
    });
    formulario.hidden = false;
  }
})();
