# The Node adapter and its client. parsec-conformance supplies the context: adapter/, and client/
# with the dependencies that are installed for it.
ARG NODE_IMAGE=node:20.20.2-bookworm-slim

FROM ${NODE_IMAGE}
COPY . /opt/parsec-conformance
USER 65534:65534
ENTRYPOINT ["node", "/opt/parsec-conformance/adapter/main.js", "/opt/parsec-conformance/client"]
