# yaml-language-server: $schema=../../schemas/known-failures.schema.json
# Workflows that a client fails against real service releases.
formatVersion: 2
failures:
  - client: rust
    versions: '>=0.12.0 <0.14.0'
    services: '>=1.0.0'
    cause: >-
      The Mbed Crypto provider lists opcode 32 (CanDoCrypto), and the client refuses a whole list over one
      opcode that it does not know.
    workflows:
      unexpected error at ListOpcodes of provider 1: [discover/opcodes]

  - client: go
    cause: The curve family of an elliptic curve key is not sent.
    workflows:
      unexpected status at PsaGenerateKey: [sign/ecdsa]

  - client: go
    cause: ListKeys drops the type and the policy of every key.
    workflows:
      wrong result (keys[].attributes.key_policy, keys[].attributes.key_type) at ListKeys: [keys/list]
