#!/usr/bin/env bash
# Says what of a Rust client's build goes into the Actions cache, and under which key.
#   before   outputs `path` and `prefix`, and `restore` unless this machine has a build already
#   after    removes all but the dependencies, and outputs `key` if the adapter was built
set -euo pipefail

digest() { node -p 'crypto.createHash("sha256").update(fs.readFileSync(0)).digest("hex").slice(0, 16)'; }

before() {
  local cli="$GITHUB_ACTION_PATH/../../../packages/cli/bin/parsec-conformance.cjs" target toolchain
  target="$(node "$cli" doctor --json | node -p 'JSON.parse(fs.readFileSync(0)).cache.folder')/work/rust-adapters/target"
  # From the root folder, since a toolchain file in the checkout does not apply to the build.
  toolchain=$(cd / && rustc -vV && cc --version)
  echo "path=$target"
  echo "prefix=parsec-conformance-cargo-$(printf '%s\n' "$toolchain" "${RUSTFLAGS:-}" "$GATE_CLIENT" | digest)-"
  [[ -e $target ]] || echo 'restore=true'
}

after() {
  # A build that stopped half-way would hold its key for good.
  [[ -f $GATE_TARGET/debug/parsec-adapter ]] || return 0
  cd "$GATE_TARGET/../project/adapter"
  # Cargo judges a local crate by time stamps, and another machine's could make old code pass for current.
  awk -v RS= -F '"' '/^\[\[package\]\]/ && !/\nsource = / { print "--package=" $2 }' Cargo.lock |
    env -u CARGO_BUILD_TARGET xargs cargo clean --quiet --target-dir "$GATE_TARGET"
  # A library's file name has a hash of its version, features and profile.
  echo "key=$GATE_PREFIX$(find "$GATE_TARGET" -name '*.rlib' | LC_ALL=C sort | digest)"
}

case ${1:-} in
  before) before ;;
  after) after ;;
  *) exit 2 ;;
esac >>"$GITHUB_OUTPUT"
