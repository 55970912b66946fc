name: Parsec conformance gate
description: Fails a release job unless every failure of the client is a listed known one.

inputs:
  client:
    description: The client, such as rust@./ for the checkout, or exec:<command> for an adapter of your own.
    required: true
  known-failures:
    description: Your list of known failures. Without it, the list that ships with the suite is used.
  baseline:
    description: The results.json of an earlier release. A case that passed there must still pass.
  allow-partial-baseline:
    description: Set to true to accept a baseline that lacks some of the cases.
  level:
    description: Set to required to ignore the recommended cases.
  suite:
    description: The name of a suite, or a suite file.
  out:
    description: The folder for results.json and the reports. Without it, a new one outside the checkout.
  cache:
    description: Set to false to keep a Rust client's compiled dependencies out of the Actions cache.
    default: 'true'

outputs:
  out:
    description: The folder that holds results.json and the reports. It is set when the gate fails, too.
    value: ${{ steps.gate.outputs.out }}

runs:
  using: composite
  steps:
    # With the job's own Node, since setting one up would change it for the steps that follow.
    - name: Build the suite
      shell: bash
      run: cd "$GITHUB_ACTION_PATH/../../.." && node scripts/set-up.js
    # The cache only saves time, so none of its steps may fail the gate.
    - name: Choose the cache
      id: cache-place
      if: inputs.cache != 'false' && startsWith(inputs.client, 'rust@')
      continue-on-error: true
      shell: bash
      env:
        GATE_CLIENT: ${{ inputs.client }}
      run: bash "$GITHUB_ACTION_PATH/cargo-cache.sh" before
    - name: Restore the compiled dependencies
      id: restore
      if: steps.cache-place.outputs.restore
      continue-on-error: true
      uses: actions/cache/restore@v5
      with:
        path: ${{ steps.cache-place.outputs.path }}
        key: ${{ steps.cache-place.outputs.prefix }}
        restore-keys: ${{ steps.cache-place.outputs.prefix }}
    - name: Run the gate
      id: gate
      shell: bash
      env:
        GATE_CLIENT: ${{ inputs.client }}
        GATE_KNOWN_FAILURES: ${{ inputs.known-failures }}
        GATE_BASELINE: ${{ inputs.baseline }}
        GATE_ALLOW_PARTIAL_BASELINE: ${{ inputs.allow-partial-baseline }}
        GATE_LEVEL: ${{ inputs.level }}
        GATE_SUITE: ${{ inputs.suite }}
        GATE_OUT: ${{ inputs.out }}
      run: bash "$GITHUB_ACTION_PATH/gate.sh"
    - name: Keep only the dependencies
      id: cache-key
      if: ${{ !cancelled() && steps.cache-place.outputs.prefix }}
      continue-on-error: true
      shell: bash
      env:
        GATE_TARGET: ${{ steps.cache-place.outputs.path }}
        GATE_PREFIX: ${{ steps.cache-place.outputs.prefix }}
      run: bash "$GITHUB_ACTION_PATH/cargo-cache.sh" after
    - name: Save the compiled dependencies
      if:
        ${{ !cancelled() && steps.cache-key.outputs.key && steps.cache-key.outputs.key !=
        steps.restore.outputs.cache-matched-key }}
      continue-on-error: true
      uses: actions/cache/save@v5
      with:
        path: ${{ steps.cache-place.outputs.path }}
        key: ${{ steps.cache-key.outputs.key }}
