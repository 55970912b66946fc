# yaml-language-server: $schema=../../schemas/known-failures.schema.json
# Our own client has to support and pass every case.
formatVersion: 2
unsupported:
  - client: node
    cases: []
