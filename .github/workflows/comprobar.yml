name: Comprobar

on:
  push:
    branches-ignore: [main] # en main lo llama «Publicar»
  pull_request:
  workflow_call:
    inputs:
      direccion:
        description: La dirección pública del sitio. Si se da, el sitio queda listo para Pages.
        type: string
        default: ""

permissions:
  contents: read

jobs:
  comprobar:
    runs-on: ubuntu-24.04 # tiene webkit2gtk-driver en apt
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x" # el más reciente; queda en el PATH con su número
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/run
        env:
          CHROMIUM: google-chrome # viene en la imagen; en Ubuntu, el Chromium de apt es un snap
          SITIO_URL: ${{ inputs.direccion }}
      - if: inputs.direccion
        uses: actions/upload-pages-artifact@v5
        with:
          path: site
