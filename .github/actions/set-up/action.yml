name: Set up
description: For this repository's own jobs. Builds the checkout and puts its commands on PATH.

inputs:
  services:
    description: Also install the system packages that real services need.
    default: 'false'
  dev:
    description: Also install the test tools, such as vitest.
    default: 'false'

runs:
  using: composite
  steps:
    - uses: actions/setup-node@v6
      with:
        node-version: 22
        cache: npm
    - if: inputs.services == 'true'
      shell: bash
      run: |
        sudo bash .ci/install-packages --services
        sudo bash .github/actions/set-up/allow-swtpm.sh
    - shell: bash
      env:
        DEV: ${{ inputs.dev == 'true' && '--dev' || '' }}
      run: |
        node scripts/set-up.js ${DEV:+"$DEV"}
        mkdir -p "$RUNNER_TEMP/bin"
        ln -s "$PWD/packages/cli/bin/parsec-conformance.cjs" "$RUNNER_TEMP/bin/parsec-conformance"
        echo "$RUNNER_TEMP/bin" >> "$GITHUB_PATH"
