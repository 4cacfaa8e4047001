"""Las herramientas del sitio: el comprobador, los ganchos de MkDocs y el tema."""
