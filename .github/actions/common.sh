#!/usr/bin/env bash
# What the actions that run one command share. It is sourced.

token="$(node -p 'require("node:crypto").randomUUID()')"

# Sets `out` to the given folder, or else to a new one, and makes that the step's output.
choose_out() {
  out="${1:-$(mktemp -d "$RUNNER_TEMP/parsec-conformance.XXXXXX")}"
  printf 'out<<%s\n%s\n%s\n' "$token" "$out" "$token" >>"$GITHUB_OUTPUT"
}

parsec_conformance() {
  node "$GITHUB_ACTION_PATH/../../../packages/cli/bin/parsec-conformance.cjs" "$@"
}

# Runs a command and sets `status`. What a client or a service prints must not be taken for a workflow command.
# shellcheck disable=SC2034
run_untrusted() {
  echo "::stop-commands::$token"
  status=0
  "$@" 2>&1 || status=$?
  echo "::$token::"
}
