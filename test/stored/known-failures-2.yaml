formatVersion: 2
shippedCases: 733
failures:
  - cause: The case is wrong on purpose.
    client: node
    versions: '>=0.1.0'
    cases:
      wrong request (body.key_name): ['stored/wrong-*']
  - cause: Another client's bug.
    client: rust
    versions: <0.14.0
    services: '>=1.2.0'
    cases:
      any: [headers/size]
      no request + unexpected error: [discovery/select/auth/newer]
    workflows:
      unexpected error at ListOpcodes of provider 1: [discover]
unsupported:
  - client: go
    operations: [PsaDestroyKey]
    cases: [hashes/compare, delivery/late/within-timeout]
