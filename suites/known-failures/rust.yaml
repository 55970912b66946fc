# yaml-language-server: $schema=../../schemas/known-failures.schema.json
# A bug that the newest release still has is listed with no upper bound.
# docs/client-faults.md has the source line and the remedy for each.
formatVersion: 2
shippedCases: 1047
failures:
  - cause: A header that is not 30 bytes long is refused, whatever its size field says.
    client: rust
    versions: '>=0.12.0'
    cases:
      unexpected error: [headers/size]

  - cause: One unknown opcode makes the whole list an error.
    client: rust
    versions: '>=0.12.0'
    cases:
      unexpected error:
        - discovery/opcodes/newer/mac
        - discovery/opcodes/newer/29
        - discovery/opcodes/newer/33
        - discovery/opcodes/newer/259
        - discovery/opcodes/newer/65535

  - cause: One unknown opcode makes the whole list an error.
    client: rust
    versions: '>=0.12.0 <0.14.0'
    cases:
      unexpected error:
        - discovery/opcodes/newer/ciphers
        - discovery/opcodes/newer/attestation
        - discovery/opcodes/newer/32
        - discovery/opcodes/newer/mbed-crypto

  - cause: One unknown opcode makes the whole list an error.
    client: rust
    versions: '>=0.12.0 <0.13.0'
    cases:
      unexpected error: [discovery/opcodes/newer/messages]

  - cause: One unknown provider makes the whole list an error.
    client: rust
    versions: '>=0.12.0'
    cases:
      unexpected error: [discovery/providers/newer]
      no request + unexpected error: [discovery/select/provider/newer]

  - cause: One unknown authenticator makes the whole list an error.
    client: rust
    versions: '>=0.12.0'
    cases:
      unexpected error: [discovery/authenticators/newer]
      no request + unexpected error: [discovery/select/auth/newer]

  - cause: Status 22 is taken for a broken header.
    client: rust
    versions: '>=0.12.0 <0.14.1'
    cases:
      unexpected error: [statuses/code/22]

  # It shows only with PARSEC_CONFORMANCE_SPIFFE=1.
  - cause: With spiffe-auth, a call panics when SPIFFE_ENDPOINT_SOCKET is not set.
    client: rust
    versions: '>=0.14.0'
    cases:
      panic: [auth/workload-api/no-token/unconfigured]

unsupported:
  - client: rust
    versions: '>=0.12.0'
    cases:
      - auth/jwt-svid
      - discovery/select/auth/only-jwt-svid
      - hashes/mac-compute
      - hashes/mac-verify
      - sequences/undo/mac
      - '*/PsaMacCompute'
      - '*/PsaMacVerify'

  - client: rust
    versions: '>=0.12.0 <0.14.0'
    cases:
      - ciphers/decrypt
      - ciphers/encrypt
      - keys/attestation
      - keys/can-do
      - sequences/undo/cipher
      - '*/AttestKey'
      - '*/CanDoCrypto'
      - '*/CanDoCrypto/*'
      - '*/PrepareKeyAttestation'
      - '*/PsaCipherDecrypt'
      - '*/PsaCipherEncrypt'

  - client: rust
    versions: '>=0.12.0 <0.13.0'
    cases:
      - signatures/sign-message
      - signatures/verify-message
      - sequences/undo/sign-message
      - values/real-sizes/PsaSignMessage
      - values/real-sizes/PsaVerifyMessage
      - '*/PsaSignMessage'
      - '*/PsaVerifyMessage'
