spec:
  name: refusal
  request:
    raw: "00"
  response:
    header:
      opcode: 1
      status: PsaErrorNotPermitted
test_data:
  request: AA==
  response: EKfAXh4AAQAAAAAAAAAAAAAAAAAAAAAAAAAAAAEAAABtBAAA
  request_hex: "00"
  response_hex: 10a7c05e1e0001000000000000000000000000000000000000000000010000006d040000
