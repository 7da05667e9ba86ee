name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  everything:
    name: .ci/run on x86_64
    runs-on: ubuntu-latest
    # The scripts install Debian 12's packages.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory '*' && rustup component add clippy rustfmt
      - run: .ci/run

  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04-arm, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: cargo test --features interop,serde
      - name: The C library installs
        if: runner.os != 'Windows'
        run: make -C capi install PREFIX="$RUNNER_TEMP/prefix"
      - name: Time NEON beside the peers
        if: matrix.os == 'ubuntu-24.04-arm'
        run: cargo bench -p uproar-benches --features serde --bench peers

  miri:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install nightly --component miri,rust-src
      - run: .ci/miri
