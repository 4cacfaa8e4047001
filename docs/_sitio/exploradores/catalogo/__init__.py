"""Un módulo por explorador, con su `EXPLORADOR`. Importan la biblioteca: MkDocs no debe importarlos."""
