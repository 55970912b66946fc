# parsec-mock. From the root of a checkout:
#   docker build --file containers/mock.Dockerfile --tag parsec-mock .
ARG NODE_IMAGE=node:20.20.2-bookworm-slim

FROM ${NODE_IMAGE} AS build
COPY . /source
WORKDIR /source
# A context that brings the bundle needs no network.
RUN [ -f packages/cli/dist/mock-main.cjs ] || node scripts/set-up.js
# The bundle holds the mock's dependencies.
RUN mkdir /shipped && cp -R --parents LICENSE package.json packages/cli/bin packages/cli/dist fixtures/cases suites /shipped \
    && chmod -R a+rX /shipped

FROM ${NODE_IMAGE}
COPY --from=build /shipped /opt/parsec-conformance
USER 65534:65534
ENTRYPOINT ["node", "/opt/parsec-conformance/packages/cli/bin/parsec-mock.cjs"]
