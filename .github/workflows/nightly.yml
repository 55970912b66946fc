name: Nightly

on:
  schedule:
    - cron: '23 2 * * *'
  workflow_dispatch:

permissions:
  contents: read

concurrency: nightly

defaults:
  run:
    shell: bash # Named, so that a failure inside a pipe counts.

jobs:
  plan:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    outputs:
      clients: ${{ steps.versions.outputs.clients }}
      services: ${{ steps.versions.outputs.services }}
      new-services: ${{ steps.versions.outputs.newServices }}
      newest-service: ${{ steps.versions.outputs.newestService }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
      # A look-up that fails makes this job fail, but the listed versions are printed first, and still run.
      - id: versions
        run: parsec-conformance versions --published --github-output | tee -a "$GITHUB_OUTPUT"
      - if:
          ${{ !cancelled() && steps.versions.outputs.newServices && steps.versions.outputs.newServices != '[]'
          }}
        run:
          echo '::notice::A new service release runs with the newest recipe. Add it to the list to keep it.'

  client:
    needs: plan
    if: ${{ !cancelled() && needs.plan.outputs.clients }}
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        client: ${{ fromJSON(needs.plan.outputs.clients) }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
        with:
          services: 'true'
      - name: Run the cases, and the workflows against each service release
        env:
          CLIENT: ${{ matrix.client }}
          SERVICES: ${{ join(fromJSON(needs.plan.outputs.services), ' ') }}
          NEW_SERVICES: ${{ join(fromJSON(needs.plan.outputs.new-services), ' ') }}
        run: |
          read -ra services <<< "$SERVICES $NEW_SERVICES"
          parsec-conformance run --client "$CLIENT" "${services[@]/#/--service=}" --out results
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: part-client-${{ strategy.job-index }}
          path: results/results.json
          overwrite: true

  fuzz:
    needs: plan
    if: ${{ !cancelled() && needs.plan.outputs.clients }}
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        client: ${{ fromJSON(needs.plan.outputs.clients) }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
      - name: Run generated cases, with a new seed
        env:
          CLIENT: ${{ matrix.client }}
        run: parsec-conformance fuzz --client "$CLIENT" --count 200000 --out results
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: part-fuzz-${{ strategy.job-index }}
          path: results/results.json
          overwrite: true
      - if: ${{ failure() }}
        uses: actions/upload-artifact@v7
        with:
          name: findings-${{ strategy.job-index }}
          path: results/findings*
          overwrite: true

  kim:
    needs: plan
    if: ${{ !cancelled() && needs.plan.outputs.services }}
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
        with:
          services: 'true'
      - name: Load every store under each release, new ones too
        env:
          SERVICES: ${{ join(fromJSON(needs.plan.outputs.services), ' ') }}
          NEW_SERVICES: ${{ join(fromJSON(needs.plan.outputs.new-services), ' ') }}
        run: |
          read -ra readers <<< "$SERVICES $NEW_SERVICES"
          parsec-conformance kim matrix "${readers[@]/#/--reader=}" --out results
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: part-kim
          path: results/results.json
          overwrite: true

  kim-generated:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
        with:
          services: 'true'
          dev: 'true'
      - name: Run a large sample of generated devices under real services
        env:
          KIM_GENERATED_DEVICES: 300
          KIM_GENERATED_SEED: ${{ github.run_number }}
          PARSEC_CONFORMANCE_LIVE: 1
        run: |
          echo "To repeat this sample, set KIM_GENERATED_SEED=$KIM_GENERATED_SEED."
          npx vitest run packages/kim/test/generated-devices.test.ts packages/kim/test/real-generated-devices.test.ts

  certify:
    needs: plan
    if: ${{ !cancelled() && needs.plan.outputs.newest-service }}
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
        with:
          services: 'true'
      - env:
          SERVICE: ${{ fromJSON(needs.plan.outputs.new-services)[0] || needs.plan.outputs.newest-service }}
        run: parsec-conformance certify --service "$SERVICE"

  simulator:
    needs: plan
    if: ${{ !cancelled() && needs.plan.outputs.newest-service }}
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
        with:
          services: 'true'
          dev: 'true'
      - name: Compare the simulator with the newest service release
        env:
          PARSEC_COMPARISON_SERVICE:
            ${{ fromJSON(needs.plan.outputs.new-services)[0] || needs.plan.outputs.newest-service }}
          PARSEC_COMPARISON_SEQUENCES: 5000
          PARSEC_COMPARISON_SEED: ${{ github.run_number }}
          PARSEC_CONFORMANCE_LIVE: 1
        run: npx vitest run packages/simulator/test/comparison.test.ts

  mutation:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
        with:
          dev: 'true'
      - run: npm run mutation

  mutation-rust:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
        with:
          dev: 'true'
      - run: npm run mutation:rust

  report:
    needs: [plan, client, fuzz, kim]
    if: ${{ !cancelled() && needs.plan.outputs.clients }}
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    outputs:
      page: ${{ steps.page.outcome }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: ./.github/actions/set-up
      - uses: actions/download-artifact@v8
        with:
          pattern: part-*
          path: parts
      - name: Merge
        id: merge
        env:
          CLIENTS: ${{ join(fromJSON(needs.plan.outputs.clients), ' ') }}
        run: |
          read -ra clients <<< "$CLIENTS"
          # A lone artifact is unpacked straight into parts/, so this names files or folders.
          parsec-conformance merge parts/* "${clients[@]/#/--expect=}" --out site
          cp site/report.html site/index.html
          cat site/summary.md >> "$GITHUB_STEP_SUMMARY"
      - id: page
        uses: actions/upload-pages-artifact@v5
        with:
          path: site
          retention-days: 30
      - uses: actions/cache/restore@v5
        with:
          path: last-night
          key: nightly-results-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: nightly-results-
      - name: Compare with the night before
        run: |
          if [[ -f last-night/results.json ]]; then
            parsec-conformance diff last-night site --markdown | tee -a "$GITHUB_STEP_SUMMARY"
          else
            echo 'There is no earlier night to compare with.' | tee -a "$GITHUB_STEP_SUMMARY"
          fi
      - name: Fail on a new failure, an error or an unavailable column
        if: ${{ !cancelled() && steps.merge.outcome == 'success' }}
        run: parsec-conformance report site --check --out last-night
      - if: ${{ !cancelled() && steps.merge.outcome == 'success' }}
        uses: actions/cache/save@v5
        with:
          path: last-night
          key: nightly-results-${{ github.run_id }}-${{ github.run_attempt }}

  # The only job that can write anything. It runs no code of a client or of this repository.
  publish:
    needs: report
    if: ${{ !cancelled() && needs.report.outputs.page == 'success' && github.ref == 'refs/heads/main' }}
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
