formatVersion: 1
description: Our own cases, and one that ships.
sources: [cases.yaml, shipped]
cases: [stored, delivery/cut/header/after-opcode]
exclude: ['*/left-out']
