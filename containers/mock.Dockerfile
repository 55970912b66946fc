# parsec-mock. From the root of a checkout:
#   docker build --file containers/mock.Dockerfile --tag parsec-mock .
ARG NODE_IMAGE=node:20.20.2-bookworm-slim

FROM ${NODE_IMAGE} AS build
COPY . /opt/parsec-conformance
WORKDIR /opt/parsec-conformance
# A context that brings its dependencies is built already, and needs no network.
RUN [ -d node_modules ] || node scripts/set-up.js

FROM ${NODE_IMAGE}
COPY --from=build /opt/parsec-conformance /opt/parsec-conformance
USER 65534:65534
ENTRYPOINT ["node", "/opt/parsec-conformance/packages/cli/bin/parsec-mock.cjs"]
