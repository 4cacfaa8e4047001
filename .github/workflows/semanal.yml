name: Lo más reciente

# Avisa de una versión nueva que rompe el curso antes de que se suban los topes de pyproject.toml.
on:
  schedule:
    - cron: "17 6 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  reciente:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
          check-latest: true
      - run: . .ci/comun && probar_lo_mas_reciente python numpy scipy matplotlib python-calamine tqdm
        shell: bash
