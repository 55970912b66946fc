spec:
  description: Recorded Ping, answered 0 (Success)
  request:
    header:
      magic_number: 1589683984
      header_size: 30
      major_version_number: 1
      minor_version_number: 0
      flags: 0
      provider: 0
      session_handle: 0
      content_type: 0
      accept_type: 0
      auth_type: 0
      content_length: auto
      auth_length: auto
      opcode: 1
      status: 0
    body: {}
    auth:
      type: none
  response:
    header:
      magic_number: 1589683984
      header_size: 30
      major_version_number: 1
      minor_version_number: 0
      flags: 0
      provider: 0
      session_handle: 0
      content_type: 0
      accept_type: 0
      auth_type: 0
      content_length: auto
      auth_length: 0
      opcode: 1
      status: 0
    body:
      wire_protocol_version_maj: 1
      wire_protocol_version_min: 0
test_data:
  request: EKfAXh4AAQAAAAAAAAAAAAAAAAAAAAAAAAAAAAEAAAAAAAAA
  response: EKfAXh4AAQAAAAAAAAAAAAAAAAAAAAIAAAAAAAEAAAAAAAAACAE=
  request_hex: 10a7c05e1e00010000000000000000000000000000000000000000000100000000000000
  response_hex: 10a7c05e1e000100000000000000000000000000000002000000000001000000000000000801
