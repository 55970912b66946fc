#!/usr/bin/env bash
# Turns the action's inputs into one `gate` command, and its result into a step summary.
set -euo pipefail

# shellcheck source=.github/actions/common.sh
source "$GITHUB_ACTION_PATH/../common.sh"
choose_out "${GATE_OUT:-}"

# A gate that stops early must not be summed up by an earlier run's file.
rm -f -- "$out/summary.md"

partial=
if [[ $GATE_ALLOW_PARTIAL_BASELINE == true ]]; then partial=--allow-partial-baseline; fi

run_untrusted parsec_conformance gate "--client=$GATE_CLIENT" "--out=$out" \
  ${GATE_KNOWN_FAILURES:+"--known-failures=$GATE_KNOWN_FAILURES"} \
  ${GATE_BASELINE:+"--baseline=$GATE_BASELINE"} \
  ${partial:+"$partial"} \
  ${GATE_LEVEL:+"--level=$GATE_LEVEL"} \
  ${GATE_SUITE:+"--suite=$GATE_SUITE"}

case $status in
  0) decision='passes.' ;;
  1) decision='fails. The log of this step ends with the reasons.' ;;
  *) decision='could not be checked. The log of this step ends with the reason.' ;;
esac
{
  printf 'The Parsec conformance gate %s\n\n' "$decision"
  if [[ -f "$out/summary.md" ]]; then cat -- "$out/summary.md"; fi
} >>"$GITHUB_STEP_SUMMARY"
exit "$status"
