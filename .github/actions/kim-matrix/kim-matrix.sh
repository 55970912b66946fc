#!/usr/bin/env bash
# Turns the action's inputs into one `kim matrix --service-bin` command, and its result into a step summary.
set -euo pipefail

# shellcheck source=.github/actions/common.sh
source "$GITHUB_ACTION_PATH/../common.sh"
choose_out "${KIM_OUT:-}"

read -ra providers <<<"${KIM_PROVIDERS//[$'\n',]/ }"
read -ra writers <<<"${KIM_WRITERS//[$'\n',]/ }"
printed="$(mktemp "$RUNNER_TEMP/kim-matrix.XXXXXX")"

# shellcheck disable=SC2317,SC2329 # run_untrusted calls it.
check_build() {
  parsec_conformance kim matrix "--service-bin=$KIM_SERVICE_BIN" "--out=$out" \
    "${providers[@]/#/--provider=}" "${writers[@]/#/--writer=}" | tee "$printed"
}
run_untrusted check_build

case $status in
  0) decision='passes.' ;;
  1) decision='fails: this build loses keys.' ;;
  *) decision='could not be completed. The log of this step has the reason.' ;;
esac
{
  printf 'The Parsec key store check %s\n\n' "$decision"
  # Indented, it is a code block whatever it holds.
  sed 's/^/    /' "$printed"
} >>"$GITHUB_STEP_SUMMARY"
exit "$status"
