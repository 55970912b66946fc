# yaml-language-server: $schema=../../schemas/known-failures.schema.json
# The module has no releases, so no entry has a range. They describe commit f0a77d2.
# docs/client-faults.md has the source line and the remedy for each.
formatVersion: 2
shippedCases: 1047
failures:
  - cause: A header that is cut short is filled with zeros, so a refused signature is reported as valid.
    client: go
    cases:
      unexpected success: [delivery/cut/header/after-opcode]

  - cause: The client reads until the connection closes, and not to the end of the reply.
    client: go
    cases:
      hang: [delivery/left-open]

  - cause: A header that is not 30 bytes long is refused, whatever its size field says.
    client: go
    cases:
      unexpected error: [headers/size]

  - cause: The auth type of a reply is checked, though it must be ignored.
    client: go
    cases:
      unexpected error: [headers/ignored/auth-type-unknown]

  - cause: Replies from provider 5, CryptoAuthLib, are refused.
    client: go
    cases:
      unexpected error: [discovery/select/provider/given-5]

  - cause: Statuses 22 and 1153 are taken for a broken header.
    client: go
    cases:
      unexpected error: [statuses/code/22, statuses/code/1153]

  - cause: The opcode and the body are checked before the status, which hides some refusals.
    client: go
    cases:
      unexpected error: [statuses/as-ping, statuses/with-body/text]

  - cause: The auth length wraps at 16 bits.
    client: go
    cases:
      malformed request + unexpected request: [auth/too-long]

  - cause: PsaMacVerify is sent under the opcode of PsaMacCompute.
    client: go
    cases:
      unexpected status + wrong request (header.opcode):
        - hashes/mac-verify/truncated
        - statuses/refusal/PsaMacVerify
        - statuses/every/PsaMacVerify
        - sequences/key-life/PsaMacVerify
        - sequences/repeat/PsaMacVerify
        - values/*/PsaMacVerify
      unexpected status + wrong request (header.opcode) at call 2: [sequences/undo/mac]
      wrong request (header.opcode): [sequences/recover/PsaMacVerify]

  - cause: CMACTruncated makes a CBC-MAC.
    client: go
    cases:
      wrong request (body.alg.truncated.mac_alg): [hashes/mac-compute/truncated/cmac]
      wrong request (body.attributes.key_policy.key_algorithm.mac.truncated.mac_alg):
        - attributes/sent/algorithm/mac/truncated-cmac

  - cause: A key policy with a hash or a full-length MAC is left out of the request.
    client: go
    cases:
      wrong request (body.attributes.key_policy):
        - attributes/sent/algorithm/hash
        - attributes/sent/algorithm/mac/cbc-mac
        - attributes/sent/algorithm/mac/cmac
        - attributes/sent/algorithm/mac/hmac

  - cause: The curve family of an elliptic curve key is not sent.
    client: go
    cases:
      wrong request (body.attributes.key_type.ecc_key_pair.curve_family):
        - attributes/sent/algorithm/agreement/ecdh
        - attributes/sent/algorithm/signature/deterministic*
        - attributes/sent/algorithm/signature/ecdsa
        - attributes/sent/algorithm/signature/ecdsa-no-hash
        - attributes/sent/type/brainpool
        - attributes/sent/type/frp
        - attributes/sent/type/montgomery
        - attributes/sent/type/secp-*
        - attributes/sent/type/sect-*
        - keys/import/ecc-key-pair
        - attributes/combined/size/Psa*/brainpool-*
        - attributes/combined/size/Psa*/montgomery-*
        - attributes/combined/size/Psa*/sec*
      wrong request (body.attributes.key_type.ecc_key_pair.curve_family) at call 2:
        - sequences/key-life/PsaExportPublicKey
        - sequences/key-life/PsaRawKeyAgreement
        - sequences/key-life/PsaSign*
        - sequences/key-life/PsaVerify*
      wrong request (body.attributes.key_type.ecc_public_key.curve_family):
        - keys/import/ecc-public-key
        - keys/import/montgomery-public-key
        - keys/import-large/p521-public

  - cause: AeadShortenedTag drops the tag length.
    client: go
    cases:
      wrong request (body.alg.aead_with_shortened_tag.tag_length):
        - aead/*/ccm/tag-*
        - aead/*/gcm/tag-[0-9]*
        - aead/limit/*-tag-*
      wrong request (body.alg.aead_with_shortened_tag.tag_length) at call 4:
        - values/real-sizes/PsaAead*
      wrong request (body.attributes.key_policy.key_algorithm.aead.aead_with_shortened_tag.tag_length):
        - attributes/sent/algorithm/aead/short-*

  - cause: ChaCha20-Poly1305 is sent as algorithm 4, and its number is 3.
    client: go
    cases:
      wrong request (body.alg.aead_with_default_length_tag):
        - aead/*/chacha20/default
        - aead/limit/chacha20-nonce-24
      wrong request (body.attributes.key_policy.key_algorithm.aead.aead_with_default_length_tag):
        - attributes/sent/algorithm/aead/chacha20
      # These also have the bug above.
      wrong request (body.alg.aead_with_shortened_tag.aead_alg, body.alg.aead_with_shortened_tag.tag_length):
        - aead/shortened-chacha20/call
      ? wrong request (body.attributes.key_policy.key_algorithm.aead.aead_with_shortened_tag.aead_alg,
        body.attributes.key_policy.key_algorithm.aead.aead_with_shortened_tag.tag_length)
      : - aead/shortened-chacha20/policy

  - cause: ListKeys drops the type and the policy of every key.
    client: go
    cases:
      wrong result (keys[].attributes.key_policy, keys[].attributes.key_type):
        - attributes/listed/algorithm
        - attributes/listed/bits
        - attributes/listed/hash
        - attributes/listed/type
        - attributes/listed/usage
        - keys/list/names
        - keys/list/providers
        - keys/list/same-name
        - keys/list/several
        - attributes/combined/listed
        - values/list/keys
      wrong result (keys[].attributes.key_policy, keys[].attributes.key_type) at call 2:
        - sequences/repeat/ListKeys
      wrong result (keys): [attributes/listed/newer, protobuf/unknown/key-*]
      wrong result (keys[].attributes.key_type): [protobuf/missing/policy]
      wrong result (keys[].attributes.key_policy): [protobuf/missing/type]

  - cause: ListKeys panics on a key without attributes.
    client: go
    cases:
      panic: [protobuf/missing/attributes]

  - cause: ListProviders drops the revision of each provider's version.
    client: go
    cases:
      wrong result (providers[].version_rev): [discovery/providers/version]

  - cause: One unknown authenticator makes the whole list an error.
    client: go
    cases:
      unexpected error: [discovery/authenticators/newer]
      no request + unexpected error: [discovery/select/auth/newer]

  - cause: Provider numbers and protocol versions are cut to their low byte.
    client: go
    cases:
      wrong result (wire_protocol_version_maj, wire_protocol_version_min):
        - discovery/ping/past-8-bits
      wrong result (providers[].id): [discovery/providers/past-8-bits]

unsupported:
  - client: go
    cases:
      - attributes/sent/algorithm/agreement/ecdh-hkdf
      - attributes/sent/algorithm/agreement/ffdh-tls12-prf
      - attributes/sent/algorithm/none
      - attributes/sent/algorithm/signature/ecdsa-any-hash
      - auth/change
      - auth/jwt-svid
      - auth/workload-api
      - delivery/concurrent
      - delivery/late/within-timeout
      - delivery/timeout
      - discovery/select/auth/only-jwt-svid
      - hashes/compare
      - hashes/mac-compute/full
      - hashes/mac-verify/full
      - headers/limit
      - keys/attestation
      - keys/can-do
      - signatures/sign-hash/invalid/any-hash
      - sequences/undo/hash
      - '*/AttestKey'
      - '*/CanDoCrypto'
      - '*/CanDoCrypto/*'
      - '*/PrepareKeyAttestation'
      - '*/PsaHashCompare'
