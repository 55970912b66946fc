# yaml-language-server: $schema=../../schemas/known-failures.schema.json
# The module has no releases, so no entry has a range. They describe commit f0a77d2.
# docs/client-faults.md has the source line and the remedy for each.
formatVersion: 1
failures:
  - cause: A header that is cut short is filled with zeros, so a refused signature is reported as valid.
    client: go
    cases: [delivery/cut/header/after-opcode]

  - cause: The client reads until the connection closes, and not to the end of the reply.
    client: go
    cases: [delivery/left-open]

  - cause: A header that is not 30 bytes long is refused, whatever its size field says.
    client: go
    cases: [headers/size]

  - cause: The auth type of a reply is checked, though it must be ignored.
    client: go
    cases: [headers/ignored/auth-type-unknown]

  - cause: Replies from provider 5, CryptoAuthLib, are refused.
    client: go
    cases: [discovery/select/provider/given-5]

  - cause: Statuses 22 and 1153 are taken for a broken header.
    client: go
    cases: [statuses/code/22, statuses/code/1153]

  - cause: The opcode and the body are checked before the status, which hides some refusals.
    client: go
    cases: [statuses/as-ping, statuses/with-body/text]

  - cause: The auth length wraps at 16 bits.
    client: go
    cases: [auth/too-long]

  - cause: PsaMacVerify is sent under the opcode of PsaMacCompute.
    client: go
    cases: [hashes/mac-verify/truncated, statuses/refusal/PsaMacVerify]

  - cause: CMACTruncated makes a CBC-MAC.
    client: go
    cases: [hashes/mac-compute/truncated/cmac, attributes/sent/algorithm/mac/truncated-cmac]

  - cause: A key policy with a hash or a full-length MAC is left out of the request.
    client: go
    cases:
      - attributes/sent/algorithm/hash
      - attributes/sent/algorithm/mac/cbc-mac
      - attributes/sent/algorithm/mac/cmac
      - attributes/sent/algorithm/mac/hmac

  - cause: The curve family of an elliptic curve key is not sent.
    client: go
    cases:
      - attributes/sent/algorithm/agreement/ecdh
      - attributes/sent/algorithm/signature/deterministic*
      - attributes/sent/algorithm/signature/ecdsa*
      - attributes/sent/type/brainpool
      - attributes/sent/type/frp
      - attributes/sent/type/montgomery
      - attributes/sent/type/secp-*
      - attributes/sent/type/sect-*
      - keys/import/ecc-*
      - keys/import/montgomery-public-key

  - cause: AeadShortenedTag drops the tag length.
    client: go
    cases:
      - aead/*/ccm/tag-*
      - aead/*/gcm/tag-[0-9]*
      - aead/limit/*-tag-*
      - attributes/sent/algorithm/aead/short-*

  - cause: ChaCha20-Poly1305 is sent as algorithm 4, and its number is 3.
    client: go
    cases:
      - aead/*/chacha20/default
      - aead/limit/chacha20-nonce-24
      - attributes/sent/algorithm/aead/chacha20

  - cause: ListKeys drops the type and the policy of every key.
    client: go
    cases:
      - attributes/listed
      - keys/list/names
      - keys/list/providers
      - keys/list/same-name
      - keys/list/several
      - protobuf/missing/policy
      - protobuf/missing/type
      - protobuf/unknown/key-*

  - cause: ListKeys panics on a key without attributes.
    client: go
    cases: [protobuf/missing/attributes]

  - cause: ListProviders drops the revision of each provider's version.
    client: go
    cases: [discovery/providers/version]

  - cause: One unknown authenticator makes the whole list an error.
    client: go
    cases: [discovery/authenticators/newer, discovery/select/auth/newer]

  - cause: Provider numbers and protocol versions are cut to their low byte.
    client: go
    cases: [discovery/ping/past-8-bits, discovery/providers/past-8-bits]
