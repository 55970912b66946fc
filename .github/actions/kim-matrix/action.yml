name: Parsec key store check
description: Fails if a build of the service loses a key that the newest release loads from an old store.

inputs:
  service-bin:
    description: The build, such as target/debug/parsec. It needs the cargo feature direct-authenticator.
    required: true
  providers:
    description: Any of MbedCrypto, Pkcs11 and Tpm, separated by spaces. Without it, all that the build has.
  writers:
    description: The releases whose stores to load, separated by spaces. Without it, every release.
  out:
    description: The folder for results.json and the reports. Without it, a new one outside the checkout.

outputs:
  out:
    description: The folder that holds results.json and the reports. It is set when the check fails, too.
    value: ${{ steps.check.outputs.out }}

runs:
  using: composite
  steps:
    # With the job's own Node, since setting one up would change it for the steps that follow.
    - name: Build the suite
      shell: bash
      run: cd "$GITHUB_ACTION_PATH/../../.." && node scripts/set-up.js
    - name: Load the recorded stores
      id: check
      shell: bash
      env:
        KIM_SERVICE_BIN: ${{ inputs.service-bin }}
        KIM_PROVIDERS: ${{ inputs.providers }}
        KIM_WRITERS: ${{ inputs.writers }}
        KIM_OUT: ${{ inputs.out }}
      run: bash "$GITHUB_ACTION_PATH/kim-matrix.sh"
