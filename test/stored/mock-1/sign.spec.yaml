spec:
  description: Signs a hash
  request:
    header: { opcode: PsaSignHash, provider: 0x01, auth_type: 1, content_length: auto, auth_length: auto }
    body_description: ECDSA with SHA-256
    body: { key_name: k, alg: { ecdsa: { hash_alg: SHA_256 } }, hash: '00ff' }
    auth: { type: direct, app_name: app }
  response:
    header: { opcode: 4, provider: 1 }
    body: { signature: { text: signed } }
    delivery: { split_at: [10], gap_ms: 1 }
---
spec:
  name: refusal
  request: { raw: '00' }
  result:
    header: { opcode: 1, status: PsaErrorNotPermitted }
