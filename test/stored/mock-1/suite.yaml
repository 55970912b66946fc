testsuite:
  description: Discovery, and then a signature
  mode: sequential
  match: meaning
  default_response: refusal
  control_socket: control.sock
  groups:
    - name: discovery
      tests: [ping]
    - name: work
      tests: [sign]
