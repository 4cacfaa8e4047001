"""Los pasos que convierten las páginas ya comprobadas en el sitio."""
