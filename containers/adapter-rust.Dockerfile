# The Rust adapter and one version of its client. parsec-conformance supplies the context:
# adapter/, and client/ for a source folder.
ARG RUST_IMAGE=rust:1.95.0-slim-bookworm
ARG RUNTIME_IMAGE=debian:12.11-slim

FROM ${RUST_IMAGE} AS build
ENV CARGO_RESOLVER_INCOMPATIBLE_RUST_VERSIONS=fallback RUSTFLAGS="--cap-lints allow"
COPY . /source
WORKDIR /source/adapter
# A source folder's own flags already cap the lints, and RUSTFLAGS would override them.
RUN if grep -qs '^rustflags = ' ../.cargo/config.toml; then unset RUSTFLAGS; fi; \
    cargo build && mv target/debug/parsec-adapter /parsec-adapter && rm -rf target

FROM ${RUNTIME_IMAGE}
COPY --from=build /parsec-adapter /usr/local/bin/
USER 65534:65534
ENTRYPOINT ["parsec-adapter"]
