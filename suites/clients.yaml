# The columns of the matrix when no --client is given.
clients:
  - rust@0.12.0
  - rust@0.13.0
  - rust@0.14.1
  - rust@0.15.0
  - rust@0.16.0
  - go@f0a77d2
  - node
