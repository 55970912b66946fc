name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ci-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    env:
      # Pinned, so that a new lint of Clippy cannot fail a change that did not cause it. The nightly has the machine's.
      RUST_VERSION: 1.95.0
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 20 # The oldest that the package supports.
          cache: npm
      - name: Install Rust and the system packages
        id: tools
        run: |
          rustup toolchain install "$RUST_VERSION" --profile minimal --component clippy,rustfmt --no-self-update
          rustup default "$RUST_VERSION"
          sudo bash .ci/install-packages
          sudo bash .github/actions/set-up/allow-swtpm.sh
          echo "digest=$({ cc --version; clang --version; pkg-config --modversion tss2-esys; } | cksum | cut -d' ' -f1)" >> "$GITHUB_OUTPUT"
      # Only builds are kept, each under a key of everything that affects it. Verdicts never are.
      - uses: actions/cache@v5
        with:
          path: ~/.cache/parsec-conformance/builds
          key:
            builds-${{ env.RUST_VERSION }}-${{ steps.tools.outputs.digest }}-${{
            hashFiles('packages/targets/src/**', 'packages/adapter-rust/**', 'suites/clients.yaml') }}
          restore-keys: builds-${{ env.RUST_VERSION }}-${{ steps.tools.outputs.digest }}-
      # It starts container engines and runs clients as another user, so it needs root, with the runner's toolchains.
      - run: sudo --preserve-env env "PATH=$PATH" "HOME=$HOME" bash .ci/run
      - name: Let the actions that clean up read what root wrote
        run: sudo chown -R "$USER" . ~/.cache/parsec-conformance/builds ~/.npm

  gate-action:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    strategy:
      fail-fast: false
      matrix:
        client: [node, rust@0.16.0]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/gate
        with:
          client: ${{ matrix.client }}
