name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest # it comes with Chrome, so .ci/run has no browser to install
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # a check installs from this clone by its git URL
      - uses: actions/setup-python@v5
        with:
          # The last becomes python3. .ci/run finds the newer one itself.
          python-version: |
            3.14
            3.11
      - run: bash .ci/run
