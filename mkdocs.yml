site_name: Curso de matemáticas actuariales
site_description: Probabilidad, biometría, economía del seguro, teoría del riesgo, seguros de vida, credibilidad y reservas, con cada resultado comprobado en Python.
site_url: !ENV [SITIO_URL, null]
copyright: Los ejemplos de este sitio se ejecutaron y se cotejaron con el texto al construirlo.

nav:
  - Inicio: index.md
  - 1. Probabilidad:
      - probabilidad/index.md
      - probabilidad/conteo-y-bayes.md
      - probabilidad/espacios.md
      - probabilidad/variables-aleatorias.md
      - probabilidad/variables-mixtas.md
      - probabilidad/esperanza.md
      - probabilidad/generadoras.md
      - probabilidad/discretas.md
      - probabilidad/continuas.md
      - probabilidad/vectores.md
      - probabilidad/condicional.md
      - probabilidad/transformaciones.md
      - probabilidad/teoremas-limite.md
      - probabilidad/procesos.md
      - probabilidad/proceso-poisson.md
      - probabilidad/problemas.md
      - probabilidad/problemas-2.md
      - probabilidad/problemas-3.md
      - probabilidad/problemas-4.md
  - 2. Funciones biométricas:
      - biometria/index.md
      - biometria/supervivencia.md
      - biometria/fuerza-de-mortalidad.md
      - biometria/leyes.md
      - biometria/tabla-de-vida.md
      - biometria/esperanza-de-vida.md
      - biometria/tablas-reales.md
      - biometria/ejercicios.md
      - biometria/problemas.md
      - biometria/problemas-2.md
      - biometria/problemas-3.md
  - 3. Economía del seguro:
      - seguro/index.md
      - seguro/utilidad.md
      - seguro/seguro-y-utilidad.md
      - seguro/coaseguro-e-inflacion.md
      - seguro/deducible-y-limite.md
      - seguro/costo-por-perdida-y-por-pago.md
      - seguro/frecuencia.md
      - seguro/severidad.md
      - seguro/modelo-individual.md
      - seguro/convoluciones.md
      - seguro/aproximaciones.md
      - seguro/modelo-colectivo.md
      - seguro/calculo-del-agregado.md
      - seguro/conteos-modificados.md
      - seguro/principios-de-prima.md
      - seguro/propiedades-de-las-primas.md
      - seguro/medidas-de-riesgo.md
      - seguro/reaseguro.md
      - seguro/ejercicios.md
      - seguro/problemas.md
      - seguro/problemas-2.md
      - seguro/problemas-3.md
      - seguro/problemas-4.md
      - seguro/problemas-5.md
  - 4. Teoría del riesgo:
      - riesgo/index.md
      - riesgo/excedente.md
      - riesgo/tiempo-discreto.md
      - riesgo/modelo-autorregresivo.md
      - riesgo/tiempo-continuo.md
      - riesgo/primer-descenso.md
      - riesgo/perdida-maxima.md
      - riesgo/calculo-de-la-ruina.md
      - riesgo/ejercicios.md
      - riesgo/problemas.md
      - riesgo/problemas-2.md
      - riesgo/problemas-3.md
  - 5. Aplicaciones:
      - aplicaciones/index.md
      - aplicaciones/ajuste.md
      - aplicaciones/otros-estimadores.md
      - aplicaciones/bondad-de-ajuste.md
      - aplicaciones/construir-una-tabla.md
      - aplicaciones/valores-extremos.md
      - aplicaciones/solvencia.md
      - aplicaciones/problemas.md
      - aplicaciones/problemas-2.md
  - 6. Seguros de vida:
      - vida/index.md
      - vida/interes.md
      - vida/seguros.md
      - vida/anualidades.md
      - vida/primas.md
      - vida/reservas.md
      - vida/seleccion-y-mejora.md
      - vida/varias-vidas.md
      - vida/decrementos-y-estados.md
      - vida/cartera.md
      - vida/problemas.md
      - vida/problemas-2.md
      - vida/problemas-3.md
      - vida/problemas-4.md
  - 7. Credibilidad y reservas:
      - experiencia/index.md
      - experiencia/credibilidad-clasica.md
      - experiencia/credibilidad-bayesiana.md
      - experiencia/buhlmann.md
      - experiencia/bonus-malus.md
      - experiencia/triangulos.md
      - experiencia/incertidumbre-de-la-reserva.md
      - experiencia/problemas.md
      - experiencia/problemas-2.md
      - experiencia/problemas-3.md
  - Práctica:
      - examen.md
      - progreso.md
  - Consulta:
      - consulta/formulario.md
      - consulta/notacion.md
      - consulta/glosario.md
      - consulta/scipy-y-r.md
      - fuentes.md
  - Biblioteca:
      - referencia/index.md # le siguen las páginas que se generan de los nombres públicos
  - Guía:
      - guia/instalacion.md
      - guia/leer-archivos.md
      - guia/rendimiento.md
      - guia/escribir-una-leccion.md
      - guia/publicar.md
      - guia/como-funciona.md
      - guia/arquitectura.md
      - guia/totales-y-ruina.md

exclude_docs: /_sitio/
watch: [actuarial]

hooks:
  - docs/_sitio/gancho.py
  - docs/_sitio/exploradores/gancho.py

extra_css:
  - estilos/libro.css
  - estilos/cajas.css
  - estilos/formulas.css
  - estilos/referencia.css
  - estilos/exploradores.css
  - estilos/consulta.css
  - estilos/impresion.css
  - estilos/practica.css

extra_javascript:
  - guiones/curso.js
  - guiones/respuestas.js
  - guiones/progreso.js
  - guiones/codigo.js
  - guiones/lectura.js
  - guiones/exploradores.js

theme:
  name: material
  custom_dir: docs/_sitio/tema
  language: es
  font: false
  favicon: emblema.svg
  icon:
    logo: material/chart-bell-curve-cumulative
  features:
    - content.code.copy
    - navigation.footer
    - navigation.indexes
    - navigation.prune
    - toc.follow
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: custom
      toggle: {icon: material/weather-night, name: Cambiar a la paleta oscura}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: custom
      toggle: {icon: material/weather-sunny, name: Cambiar a la paleta clara}

extra:
  generator: false

markdown_extensions:
  - admonition
  - attr_list
  - def_list
  - footnotes:
      BACKLINK_TITLE: Volver al texto
  - md_in_html
  - pymdownx.details
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true
      permalink_title: Enlace a esta sección
      toc_depth: 3

plugins:
  - search:
      lang: es
      separator: '[\s\-–—,.:;!¡?¿=+/()\[\]{}"«»…_]+'
      pipeline: [trimmer]
  - markdown-exec:
      ansi: "off"
      languages: [python]
  - mkdocstrings:
      locale: es
      enable_inventory: false
      custom_templates: docs/_sitio/plantillas
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            docstring_options: {warnings: false, ignore_init_summary: true}
            extensions: [docs/_sitio/construccion/firmas.py]
            heading_level: 2
            line_length: 60
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            show_attribute_values: false

# Los enlaces y las anclas los revisa el comprobador, que además detiene la construcción.
validation:
  links:
    anchors: ignore
