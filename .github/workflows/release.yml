# Builds the release files on each system, and keeps them as the run's artifacts. It publishes nothing.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: linux, system: ubuntu-latest, targets: x86_64-unknown-linux-musl }
          - { name: windows, system: windows-latest, targets: x86_64-pc-windows-msvc }
          - { name: macos, system: macos-latest, targets: aarch64-apple-darwin x86_64-apple-darwin }
          - { name: site, system: ubuntu-latest, targets: wasm32-unknown-unknown, parts: site }
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: rustup update stable
      - run: rustup target add ${{ matrix.targets }}
      - if: matrix.name == 'linux'
        run: sudo apt-get update && sudo apt-get install --yes musl-tools
      - run: python -m pip install --requirement .ci/build/requirements.txt
      - run: python .ci/build/release.py ${{ matrix.parts || matrix.targets }}
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.name }}
          path: target/dist/*
