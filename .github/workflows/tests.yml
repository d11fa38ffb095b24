name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  every-check:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run

  # As a user installs it: with pip alone, and the newest libraries.
  systems:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-15]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      # Reports record the checksums of their inputs, so line ends must stay as they are.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install .
      - name: Analyse and verify an example, away from the clone
        working-directory: ${{ runner.temp }}
        shell: bash
        run: |
          seatrial init demo --example ferry-rotor
          seatrial analyse demo
          seatrial verify demo/out/report.pdf
      - run: python -m pip install -e ".[dev]"
      - run: python -m pytest -n auto

  oldest-libraries:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m pip install uv
      - name: Find the oldest versions that pyproject.toml allows
        run: >
          uv pip compile pyproject.toml --extra era5 --extra service --resolution lowest-direct
          --only-binary :all: --no-binary seatrial --output-file "$RUNNER_TEMP/oldest.txt"
      - run: python -m pip install -c "$RUNNER_TEMP/oldest.txt" -e ".[dev]"
      - run: python -m pytest -n auto
