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
})();
