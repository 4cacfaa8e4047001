name: Publicar

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  direccion:
    runs-on: ubuntu-latest
    permissions:
      pages: read
    outputs:
      url: ${{ steps.pages.outputs.base_url }}
    steps:
      - id: pages
        uses: actions/configure-pages@v6
        continue-on-error: true # sin Pages activado, se comprueba y no se publica

  comprobar:
    needs: direccion
    uses: ./.github/workflows/comprobar.yml
    with:
      direccion: ${{ needs.direccion.outputs.url }}

  publicar:
    needs: [direccion, comprobar]
    if: needs.direccion.outputs.url
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.despliegue.outputs.page_url }}
    steps:
      - id: despliegue
        uses: actions/deploy-pages@v5
