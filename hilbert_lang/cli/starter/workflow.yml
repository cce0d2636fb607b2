# Verifies every stored certificate against its source. It runs no search and writes nothing.
name: Hilbert

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # Hilbert is not on PyPI, and a package there of the same name would be a stranger's.
      # Set the repository variable HILBERT_SOURCE to a wheel's URL, or to git+URL@COMMIT.
      - name: Install Hilbert
        env:
          HILBERT_SOURCE: ${{ vars.HILBERT_SOURCE }}
        run: python -I -m pip install "hilbert-lang @ ${HILBERT_SOURCE:?set this repository variable}"
      - name: Check the certificates
        run: hilc check --format github .
