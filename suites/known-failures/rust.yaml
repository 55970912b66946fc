# yaml-language-server: $schema=../../schemas/known-failures.schema.json
# A fault that the newest release still has is listed with no upper bound.
# docs/client-faults.md has the source line and the remedy for each.
formatVersion: 1
failures:
  - cause: A header that is not 30 bytes long is refused, whatever its size field says.
    client: rust
    versions: '>=0.12.0'
    cases: [headers/size]

  - cause: One unknown opcode makes the whole list an error.
    client: rust
    versions: '>=0.12.0'
    cases:
      - discovery/opcodes/newer/mac
      - discovery/opcodes/newer/29
      - discovery/opcodes/newer/33
      - discovery/opcodes/newer/259
      - discovery/opcodes/newer/65535

  - cause: One unknown opcode makes the whole list an error.
    client: rust
    versions: '>=0.12.0 <0.14.0'
    cases:
      - discovery/opcodes/newer/ciphers
      - discovery/opcodes/newer/attestation
      - discovery/opcodes/newer/32
      - discovery/opcodes/newer/mbed-crypto

  - cause: One unknown opcode makes the whole list an error.
    client: rust
    versions: '>=0.12.0 <0.13.0'
    cases: [discovery/opcodes/newer/messages]

  - cause: One unknown provider makes the whole list an error.
    client: rust
    versions: '>=0.12.0'
    cases: [discovery/providers/newer, discovery/select/provider/newer]

  - cause: One unknown authenticator makes the whole list an error.
    client: rust
    versions: '>=0.12.0'
    cases: [discovery/authenticators/newer, discovery/select/auth/newer]

  - cause: Status 22 is taken for a broken header.
    client: rust
    versions: '>=0.12.0 <0.14.1'
    cases: [statuses/code/22]
