#!/usr/bin/env bash
# Turns the action's inputs into one `kim matrix --service-bin` command, and its result into a step summary.
set -euo pipefail

cli="$GITHUB_ACTION_PATH/../../../packages/cli/bin/parsec-conformance.cjs"
out="${KIM_OUT:-$(mktemp -d "$RUNNER_TEMP/parsec-conformance.XXXXXX")}"
token="$(node -p 'require("node:crypto").randomUUID()')"
printf 'out<<%s\n%s\n%s\n' "$token" "$out" "$token" >>"$GITHUB_OUTPUT"

read -ra providers <<<"${KIM_PROVIDERS//[$'\n',]/ }"
read -ra writers <<<"${KIM_WRITERS//[$'\n',]/ }"
printed="$(mktemp "$RUNNER_TEMP/kim-matrix.XXXXXX")"

# What the service logs must not be taken for a workflow command.
echo "::stop-commands::$token"
status=0
{
  node "$cli" kim matrix "--service-bin=$KIM_SERVICE_BIN" "--out=$out" \
    "${providers[@]/#/--provider=}" "${writers[@]/#/--writer=}" | tee "$printed"
} 2>&1 || status=$?
echo "::$token::"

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
