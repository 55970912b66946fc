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
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 20 # The oldest that the package supports.
          cache: npm
      # Only builds are kept, each under a key of everything that affects it. Verdicts never are.
      - uses: actions/cache@v5
        with:
          path: ~/.cache/parsec-conformance/builds
          key:
            builds-${{ hashFiles('packages/targets/src/**', 'packages/adapter-rust/**', 'suites/clients.yaml')
            }}
      # It installs packages and starts a container engine, so it needs root, with the runner's toolchains.
      - run: sudo --preserve-env env "PATH=$PATH" "HOME=$HOME" bash .ci/run
      - name: Let the cache actions read what root wrote
        run: sudo chown -R "$USER" ~/.cache/parsec-conformance/builds ~/.npm

  gate-action:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/gate
        with:
          client: node
