// Lo que comparten los demás guiones: la raíz del sitio, sus datos y un almacén que puede faltar.
window.curso = {
  raiz: new URL("..", document.currentScript.src),

  async pedir(ruta) {
    const respuesta = await fetch(new URL(ruta, curso.raiz));
    if (!respuesta.ok) throw new Error(`No se pudo cargar ${ruta}.`);
    return respuesta.json();
  },

  // Un elemento con sus propiedades y sus hijos. Los textos entran como texto, nunca como HTML.
  crear(etiqueta, propiedades = {}, ...hijos) {
    const elemento = Object.assign(document.createElement(etiqueta), propiedades);
    elemento.append(...hijos);
    return elemento;
  },

  // El navegador puede negar el almacén, o tenerlo lleno: `guardar` dice si pudo.
  leer(clave, almacen = "localStorage") {
    try {
      return window[almacen].getItem(`curso-actuarial:${clave}`);
    } catch {
      return null;
    }
  },
  guardar(clave, texto, almacen = "localStorage") {
    try {
      if (texto === null) window[almacen].removeItem(`curso-actuarial:${clave}`);
      else window[almacen].setItem(`curso-actuarial:${clave}`, texto);
      return true;
    } catch {
      return false;
    }
  },
};
