spec:
  description: Signs a hash
  request:
    header:
      opcode: PsaSignHash
      provider: 1
      auth_type: 1
      content_length: auto
      auth_length: auto
    body_description: ECDSA with SHA-256
    body:
      key_name: k
      alg:
        ecdsa:
          hash_alg: SHA_256
      hash: 00ff
    auth:
      type: direct
      app_name: app
  response:
    header:
      opcode: 4
      provider: 1
    body:
      signature:
        text: signed
    delivery:
      split_at:
        - 10
      gap_ms: 1
test_data:
  request: EKfAXh4AAQAAAAEAAAAAAAAAAAAAAQ8AAAADAAQAAAAAAAAACgFrEgYiBAoCEAcaAgD/YXBw
  response: EKfAXh4AAQAAAAEAAAAAAAAAAAAAAAgAAAAAAAQAAAAAAAAACgZzaWduZWQ=
  request_hex: 10a7c05e1e00010000000100000000000000000000010f000000030004000000000000000a016b120622040a0210071a0200ff617070
  response_hex: 10a7c05e1e000100000001000000000000000000000008000000000004000000000000000a067369676e6564
