// De la dirección de un examen a sus problemas. No toca la página: la misma dirección da el mismo examen.
(() => {
  const DIFICULTADES = ["facil", "media", "dificil"];
  const MAXIMOS = { problemas: 40, minutos: 600 };

  function entero(consulta, nombre, minimo, habitual) {
    const texto = consulta.get(nombre) || `${habitual}`;
    if (/^\d+$/.test(texto) && texto >= minimo && texto <= MAXIMOS[nombre]) return Number(texto);
    throw new Error(`El número de ${nombre} debe ser un entero entre ${minimo} y ${MAXIMOS[nombre]}, no «${texto}».`);
  }

  function lista(consulta, nombre, validos) {
    const elegidos = consulta.has(nombre) ? consulta.getAll(nombre) : validos;
    const ajeno = elegidos.find((elegido) => !validos.includes(elegido));
    if (ajeno !== undefined) throw new Error(`En la dirección, «${nombre}» no puede valer «${ajeno}».`);
    return validos.filter((valido) => elegidos.includes(valido));
  }

  curso.leerPedido = (consulta, problemas) => ({
    capitulo: lista(consulta, "capitulo", [...new Set(problemas.map(({ capitulo }) => `${capitulo}`))].sort()),
    dificultad: lista(consulta, "dificultad", DIFICULTADES),
    problemas: entero(consulta, "problemas", 1, 10),
    minutos: entero(consulta, "minutos", 0, 0),
    semilla: consulta.get("semilla") ?? "",
  });

  // FNV-1a, con una mezcla final para que textos parecidos den números sin relación.
  function azar(texto) {
    let h = 0x811c9dc5;
    for (const letra of texto) h = Math.imul(h ^ letra.codePointAt(0), 0x01000193);
    for (const factor of [0x85ebca6b, 0xc2b2ae35]) h = Math.imul(h ^ (h >>> 15), factor);
    return (h ^ (h >>> 16)) >>> 0;
  }

  // Los capítulos se turnan, y cada uno da sus problemas en el orden que les toca por la semilla.
  // El número de un problema no depende de los demás: añadir otro al curso apenas cambia un examen.
  curso.sortear = (pedido, problemas) => {
    const numero = (clave) => azar(`${pedido.semilla} ${clave}`);
    const turnos = pedido.capitulo.flatMap((capitulo) =>
      problemas
        .filter((problema) => `${problema.capitulo}` === capitulo && pedido.dificultad.includes(problema.dificultad))
        .sort((a, b) => numero(a.clave) - numero(b.clave))
        .map((problema, ronda) => ({ problema, ronda })),
    );
    return turnos
      .sort((a, b) => a.ronda - b.ronda || numero(a.problema.capitulo) - numero(b.problema.capitulo))
      .slice(0, pedido.problemas)
      .map(({ problema }) => problema)
      .sort((a, b) => a.capitulo - b.capitulo);
  };
})();
