formatVersion: 1
failures:
  - cause: The case is wrong on purpose.
    client: node
    versions: '>=0.1.0'
    cases: ['stored/wrong-*']
  - cause: Another client's fault.
    client: rust
    versions: <0.14.0
    workflows: [discover]
    services: '>=1.2.0'
