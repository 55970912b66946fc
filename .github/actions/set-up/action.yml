name: Set up
description: For this repository's own jobs. Builds the checkout and puts its commands on PATH.

inputs:
  system-packages:
    description: Also install the Debian packages that real services, containers and the browser need.
    default: 'false'

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v6
      with:
        node-version: 22
        cache: npm
    - if: inputs.system-packages == 'true'
      shell: bash
      run: sudo bash .ci/install-packages
    - shell: bash
      run: |
        node scripts/set-up.js
        mkdir -p "$RUNNER_TEMP/bin"
        ln -s "$PWD/packages/cli/bin/parsec-conformance.cjs" "$RUNNER_TEMP/bin/parsec-conformance"
        echo "$RUNNER_TEMP/bin" >> "$GITHUB_PATH"
