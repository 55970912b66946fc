# A release of the Parsec service with the Mbed Crypto provider. parsec-conformance supplies the
# context, which holds the crate in service/ only when dependencies are vendored.
ARG RUST_IMAGE=rust:1.95.0-slim-bookworm
ARG RUNTIME_IMAGE=debian:12.11-slim

FROM ${RUST_IMAGE} AS build
RUN command -v clang && command -v cmake && command -v protoc && command -v python3 || { \
      apt-get update && \
      apt-get install --yes --no-install-recommends clang cmake g++ libclang-dev make protobuf-compiler python3; \
    }
# Old Mbed TLS turns warnings into errors, and only a flag that comes last can turn that off.
RUN printf '#!/bin/sh\nexec cc "$@" -w -g0\n' > /usr/local/bin/quiet-cc && chmod +x /usr/local/bin/quiet-cc
ENV CC=quiet-cc RUSTFLAGS="--cap-lints allow" CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=0 \
    CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false CARGO_PROFILE_DEV_OVERFLOW_CHECKS=false
ARG VERSION
ARG FEATURES
# Words such as num-bigint@0.3.2=0.3.3, for locked packages that no longer compile.
ARG LOCK_UPDATES
COPY . /source
WORKDIR /source
RUN set -e; \
    if [ ! -d service ]; then \
      cargo info --quiet "parsec-service@$VERSION"; \
      cp -R "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"parsec-service-$VERSION" service; \
      for update in $LOCK_UPDATES; do \
        cargo update --manifest-path service/Cargo.toml --package "${update%=*}" --precise "${update#*=}"; \
      done; \
    fi; \
    cd service; \
    cargo build --locked --bin parsec --features "$FEATURES"; \
    mv target/debug/parsec /parsec; \
    rm -rf target

FROM ${RUNTIME_IMAGE}
COPY --from=build /parsec /usr/local/bin/
RUN install -d -o 65534 -g 65534 -m 700 /var/lib/parsec
WORKDIR /var/lib/parsec
USER 65534:65534
ENTRYPOINT ["parsec"]
