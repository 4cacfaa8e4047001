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
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: .ci/run
        env:
          CHROMIUM: google-chrome # viene en la imagen; en Ubuntu, el Chromium de apt es un snap
          SITIO_URL: ${{ inputs.direccion }}
      - if: inputs.direccion
        uses: actions/upload-pages-artifact@v3
        with:
          path: site
