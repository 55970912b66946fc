formatVersion: 1
id: stored/sign/$name
title: PsaSignHash names $hash
level: required
rule: A signature made with another hash does not verify.
book: operations/psa_sign_hash
client: { provider: 2, auth: { type: jwt_svid, token: a.b.c }, endpoint: 'unix://<socket>' }
call:
  operation: PsaSignHash
  arguments:
    key_name: { repeat: ab, times: 3 }
    alg: { ecdsa: { hash_alg: $hash } }
    hash: { join: ['00ff', { text: hi }, { base64: AP8= }, { length: $bytes, seed: 1 }] }
response:
  body: { signature: '0102' }
  header_extension: $extension?
  header: { flags: 0 }
delivery: { split_at: [4], gap_ms: 1, padding: '00', then: leave_open }
outcome: { result: { signature: '0102' } }
table:
  - { name: sha256, hash: SHA_256, bytes: 26 }
  - { name: sha384, hash: SHA_384, bytes: 42, extension: '00000000' }
---
id: stored/steps
title: A refusal, then a reply that is cut short, on a provider chosen by the client
level: recommended
rule: Each call has its own outcome.
client: { provider: auto, auth: { type: auto, application: app }, timeout_ms: 60000 }
discovery:
  ListAuthenticators: { body: { authenticators: [{ id: 1 }] } }
max_open_connections: 1
steps:
  - call: { operation: PsaDestroyKey, arguments: { key_name: ключ } }
    request: { provider: [1, 2], auth: { type: direct, application: app } }
    response: { status: PsaErrorDoesNotExist }
    repeat: 2
  - call: { operation: Ping }
    request: { sent: optional }
    delivery: { cut_at: -1 }
    outcome: [{ error: without_status }, { status: 0x10 }]
---
id: stored/wrong-on-purpose
title: Expects another key name than the one that it asks for
level: required
rule: It gives the list of known failures something to excuse.
call: { operation: PsaDestroyKey, arguments: { key_name: one } }
request: { body: { key_name: other } }
---
id: stored/left-out
title: The suite excludes this case
level: required
rule: It shows that exclude is read.
call: { operation: Ping }
