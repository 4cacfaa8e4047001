// El español para lunr. Material añade «*» a cada término de una consulta, y eso se salta la cadena de
// filtros de lunr: por eso la misma normalización se aplica aquí al índice y a cada cláusula.
(() => {
  const vacias = new Set(
    "a al con de del el en es la las lo los o para por que se su sus un una y".split(" "),
  );
  const plegar = (palabra) => palabra.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const raiz = (palabra) => palabra.replace(/(.{3})s$/, "$1").replace(/(.{3})e$/, "$1");

  const normalizar = (ficha) => {
    const palabra = plegar(ficha.toString()).replace(/^[^\p{L}\p{N}]+|[^\p{L}\p{N}]+$/gu, "");
    return palabra && !vacias.has(palabra) ? ficha.update(() => raiz(palabra)) : undefined;
  };
  lunr.Pipeline.registerFunction(normalizar, "normalizar-es");
  lunr.es = function () {
    this.pipeline.reset();
    this.searchPipeline.reset();
    this.pipeline.add(normalizar);
  };
  lunr.stopWordFilter = (palabra) => (vacias.has(palabra) ? undefined : palabra);
  lunr.Pipeline.registerFunction(lunr.stopWordFilter, "vacias-es");

  const agregar = lunr.Query.prototype.clause;
  lunr.Query.prototype.clause = function (clausula) {
    const [, palabra, comodin] = plegar(clausula.term).match(/^(.*?)(\*?)$/);
    if (!vacias.has(palabra)) return agregar.call(this, { ...clausula, term: raiz(palabra) + comodin });
    // Sin comodín, «de» no encuentra «deducible»; como opcional, no vacía una búsqueda entre comillas.
    return agregar.call(this, { ...clausula, term: palabra, presence: lunr.Query.presence.OPTIONAL });
  };

  // Si la consulta entera es una etiqueta o el título de una página, esa página va primero: así «VaR» no
  // se pierde entre «variable» y «varianza». Las ventajas superan cualquier puntuación de lunr.
  const VENTAJAS = { etiqueta: 1e12, titulo: 1e15 };
  const frase = (texto) => plegar(texto).split(/[^\p{L}\p{N}]+/u).filter((p) => p && !vacias.has(p)).map(raiz).join(" ");
  const ventajas = new Map();
  const anadir = lunr.Builder.prototype.add;
  lunr.Builder.prototype.add = function (entrada, atributos) {
    if (!entrada.location.includes("#")) {
      for (const etiqueta of entrada.tags ?? []) ventajas.set(`${entrada.location} ${frase(etiqueta)}`, VENTAJAS.etiqueta);
      ventajas.set(`${entrada.location} ${frase(entrada.title)}`, VENTAJAS.titulo);
    }
    return anadir.call(this, entrada, atributos);
  };
  const buscar = lunr.Index.prototype.search;
  lunr.Index.prototype.search = function (consulta) {
    const buscada = frase(consulta);
    const conVentaja = (hallado) => ({ ...hallado, score: hallado.score * (ventajas.get(`${hallado.ref} ${buscada}`) ?? 1) });
    return buscar.call(this, consulta).map(conVentaja);
  };
})();
