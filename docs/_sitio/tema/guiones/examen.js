// El simulacro: carga los problemas sorteados, lleva el reloj, califica y muestra las soluciones.
(async () => {
  const { crear } = curso;
  const parte = (nombre) => document.querySelector(`#examen-${nombre}`);
  const consulta = new URLSearchParams(location.search);

  function prepararFormulario(capitulos, problemas) {
    const formulario = parte("pedido");
    for (const { numero, titulo } of Object.values(capitulos)) {
      if (!problemas.some(({ capitulo }) => capitulo === numero)) continue;
      const casilla = crear("input", { type: "checkbox", name: "capitulo", value: numero, checked: true });
      formulario.querySelector("fieldset").append(crear("label", {}, casilla, titulo));
    }
    for (const campo of formulario.querySelectorAll("input")) {
      if (!consulta.has(campo.name) || campo.name === "semilla") continue;
      if (campo.type === "checkbox") campo.checked = consulta.getAll(campo.name).includes(campo.value);
      else campo.value = consulta.get(campo.name);
    }
    formulario.addEventListener("submit", (evento) => {
      evento.preventDefault();
      const pedido = new URLSearchParams(new FormData(formulario));
      if (!pedido.has("capitulo") || !pedido.has("dificultad")) {
        parte("aviso").textContent = "Elige al menos un capítulo y una dificultad.";
        return;
      }
      pedido.set("semilla", pedido.get("semilla").trim() || Math.floor(1e6 * Math.random()));
      curso.guardar(`examen?${pedido}`, null, "sessionStorage"); // pedirlo otra vez es empezarlo de nuevo
      location.href = `${location.pathname}?${pedido}`;
    });
    formulario.hidden = false;
  }

  // Un problema, con lo que no debe verse durante el examen ya apartado.
  async function cargar(ficha, indice) {
    const caja = crear("div", { innerHTML: await curso.pedir(ficha.archivo) }).firstElementChild;
    const origen = new URL(ficha.url, curso.raiz);
    for (const enlace of caja.querySelectorAll("a[href]")) enlace.href = new URL(enlace.getAttribute("href"), origen);
    for (const nodo of [caja, ...caja.querySelectorAll("details")]) nodo.removeAttribute("id");
    caja.querySelector(".rotulo").replaceWith(crear("span", { className: "rotulo" }, `Problema ${indice + 1}`));
    const lecciones = [...caja.querySelectorAll(":scope > p")].find((p) => p.textContent.startsWith("Lecciones:"));
    const solucion = caja.querySelector("details.solucion");
    for (const nodo of [lecciones, solucion, ...caja.querySelectorAll("details.pista, form button")]) nodo.remove();
    const campos = [...caja.querySelectorAll("form.respuesta")];
    for (const campo of campos) {
      campo.hidden = false;
      campo.addEventListener("submit", (evento) => evento.preventDefault());
      campo.addEventListener("change", () => curso.avisarSiEsIlegible(campo));
    }
    return { clave: ficha.clave, caja, campos, lecciones, solucion };
  }

  function calificar(problemas) {
    const porRepasar = new Map();
    let correctos = 0;
    for (const { clave, caja, campos, lecciones, solucion } of problemas) {
      const correcto = campos.map(curso.entregar).every((estado) => estado === "correcta");
      correctos += correcto;
      if (correcto) curso.progreso.marcar(clave, true);
      else for (const enlace of lecciones.querySelectorAll("a")) porRepasar.set(enlace.pathname, enlace.cloneNode(true));
      solucion.open = !correcto;
      caja.append(lecciones, solucion);
      curso.plegarCodigo(caja);
    }
    const lista = crear("ul", {}, ...[...porRepasar.values()].map((enlace) => crear("li", {}, enlace)));
    parte("nota").replaceChildren(
      crear("p", {}, crear("strong", {}, `Problemas correctos: ${correctos} de ${problemas.length}.`)),
      ...(porRepasar.size ? [crear("p", {}, "Te conviene releer:"), lista] : []),
    );
    parte("entregar").hidden = true;
    parte("nota").focus();
  }

  function claveDe({ caja, campos, solucion }) {
    const respuestas = campos.map((campo) => {
      const valor = Number(Number(JSON.parse(campo.dataset.esperado).valor).toPrecision(10));
      return crear("li", {}, campo.querySelector("label > span").cloneNode(true), `: ${valor}`.replace("Infinity", "∞"));
    });
    const copia = Object.assign(solucion.cloneNode(true), { open: true });
    const titulo = caja.querySelector(".admonition-title").cloneNode(true);
    const clave = crear("div", { className: caja.className }, titulo, crear("ul", {}, ...respuestas), copia);
    curso.plegarCodigo(clave, true); // en papel, lo plegado no sale
    return clave;
  }

  function imprimir(que, problemas) {
    const clave = que === "clave" ? [crear("h2", {}, "Clave"), ...problemas.map(claveDe)] : [];
    parte("clave").replaceChildren(...clave);
    parte("hoja").dataset.imprime = que;
    print();
  }

  // El reloj mira la hora, y no cuenta segundos, porque un teléfono detiene las pestañas que no se ven.
  function ponerReloj(fin, entregar) {
    const mirar = () => {
      const quedan = Math.max(0, Math.ceil((fin - Date.now()) / 1000));
      const tiempo = `${Math.floor(quedan / 60)}:${`${quedan % 60}`.padStart(2, "0")}`;
      parte("reloj").textContent = quedan ? `Quedan ${tiempo}` : "Se acabó el tiempo";
      if (!quedan) entregar();
    };
    parte("reloj").hidden = false;
    setTimeout(mirar);
    return setInterval(mirar, 1000);
  }

  // Las respuestas y la hora de inicio duran lo que la pestaña: recargar la página no pierde el examen.
  function intentoGuardado() {
    const nuevo = { inicio: Date.now(), respuestas: {}, entregado: false };
    try {
      return { ...nuevo, ...JSON.parse(curso.leer(`examen?${consulta}`, "sessionStorage")) };
    } catch {
      return nuevo;
    }
  }

  function empezar(pedido, problemas) {
    const intento = intentoGuardado();
    const guardar = () => curso.guardar(`examen?${consulta}`, JSON.stringify(intento), "sessionStorage");
    for (const { clave, caja, campos } of problemas) {
      const entradas = campos.map((campo) => campo.querySelector("input"));
      entradas.forEach((entrada, i) => (entrada.value = intento.respuestas?.[clave]?.[i] ?? ""));
      caja.addEventListener("input", () => {
        intento.respuestas = { ...intento.respuestas, [clave]: entradas.map(({ value }) => value) };
        guardar();
      });
    }
    const duracion = pedido.minutos ? `, en ${pedido.minutos} min` : "";
    parte("datos").textContent = `Semilla «${pedido.semilla}». Problemas: ${problemas.length}${duracion}.`;
    parte("problemas").replaceChildren(...problemas.map(({ caja }) => caja));
    parte("hoja").hidden = false;
    parte("hoja").after(parte("pedido"));

    const reloj = pedido.minutos && !intento.entregado && ponerReloj(intento.inicio + 6e4 * pedido.minutos, entregar);
    function entregar() {
      clearInterval(reloj);
      intento.entregado = true;
      guardar();
      calificar(problemas);
    }
    parte("entregar").addEventListener("click", entregar);
    for (const boton of parte("hoja").querySelectorAll("button[value]")) {
      boton.addEventListener("click", () => imprimir(boton.value, problemas));
    }
    addEventListener("afterprint", () => (parte("hoja").dataset.imprime = ""));
    if (intento.entregado) entregar();
    else guardar();
  }

  try {
    const [capitulos, todos] = await Promise.all(["ejercicios", "problemas"].map((n) => curso.pedir(`practica/${n}.json`)));
    prepararFormulario(capitulos, todos);
    if (!consulta.has("semilla")) return;
    const pedido = curso.leerPedido(consulta, todos);
    const fichas = curso.sortear(pedido, todos);
    if (fichas.length < pedido.problemas) parte("aviso").textContent = `Problemas que hay con esa elección: ${fichas.length}.`;
    if (fichas.length) empezar(pedido, await Promise.all(fichas.map(cargar)));
  } catch (error) {
    const sinRed = error instanceof TypeError; // así falla fetch
    parte("aviso").textContent = sinRed ? "No se pudieron cargar los problemas. Revisa tu conexión y recarga la página." : error.message;
  }
})();
