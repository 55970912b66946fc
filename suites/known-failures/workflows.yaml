# yaml-language-server: $schema=../../schemas/known-failures.schema.json
# Workflows that a client fails against real service releases.
formatVersion: 1
failures:
  - client: rust
    versions: '>=0.12.0 <0.14.0'
    services: '>=1.0.0'
    cause: >-
      The Mbed Crypto provider lists opcode 32 (CanDoCrypto), and the client refuses a whole list over one
      opcode that it does not know.
    workflows: [discover/opcodes]

  - client: go
    cause: The curve family of an elliptic curve key is not sent.
    workflows: [sign/ecdsa]

  - client: go
    cause: ListKeys drops the type and the policy of every key.
    workflows: [keys/list]
