# The Go adapter and one version of its client. parsec-conformance supplies the context:
# adapter/, and client/ for a source folder.
ARG GO_IMAGE=golang:1.26.8-bookworm
ARG RUNTIME_IMAGE=debian:12.11-slim

FROM ${GO_IMAGE} AS build
# A module version or a commit; "source" for a folder.
ARG VERSION=source
ARG MODULE=github.com/parallaxsecond/parsec-client-go
ENV CGO_ENABLED=0 GOCACHE=/tmp/go-build
COPY . /source
WORKDIR /source/adapter
RUN set -e; \
    if [ ! -d vendor ]; then \
      export GOFLAGS=-mod=mod; \
      [ "$VERSION" = source ] || go get "$MODULE@$VERSION"; \
    fi; \
    go build -ldflags "-X main.clientVersion=$VERSION" -o /parsec-adapter .; \
    rm -rf "$GOCACHE"

FROM ${RUNTIME_IMAGE}
COPY --from=build /parsec-adapter /usr/local/bin/
USER 65534:65534
ENTRYPOINT ["parsec-adapter"]
