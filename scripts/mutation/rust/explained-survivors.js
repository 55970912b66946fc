/**
 * The mutants that no case kills, each checked against the crate's source. `names` match cargo-mutants' own names.
 * @type {{ reason: string, status: import('./mutant-tester.js').Status, names: RegExp[] }[]}
 */
export const explainedSurvivors = [
  {
    reason: "The service's side of the protocol: reading a request, and writing a reply",
    status: 'not reached',
    names: [
      / in Request::read_from_stream$/,
      /replace Response(Body)?::write_to_stream /,
      /replace (RequestBody::bytes|ResponseBody::len) /,
      /<impl (Try)?From<Result> for ResultProto>/,
      /<impl TryFrom<(Provider|Authenticator|Key)Info> for \w+Proto>/,
      /<impl TryFrom<OperationProto> for Operation>/,
      /<impl TryFrom<i32> for CheckType>/,
      /::Result>::clear_message /,
    ],
  },
  {
    reason: 'API that no adapter calls, and that no operation needs',
    status: 'not reached',
    names: [
      /<impl PartialEq for Authentication>/,
      /BasicClient::(key_attributes|set_(request|response)_body_converter|set_ipc_handler)\b/,
      /Opcode::is_(core|admin|crypto)\b/,
      /<impl fmt::Display for (ProviderId|AuthType)>/,
      /replace (Request|Response)Body::(is_empty|_from_bytes) /,
      /<impl TryFrom<CheckType> for CheckTypeProto>/,
    ],
  },
  {
    reason: "Wiping a request's copy in memory, which cannot be seen from outside the process",
    status: 'survived',
    names: [/::Operation>::clear_message /],
  },
  {
    reason: 'The text of an error or of a log message',
    status: 'survived',
    names: [
      /<impl fmt::Display for (Error|ClientErrorKind|ResponseStatus)>/,
      /replace == with != in <impl From<std::io::Error> for ResponseStatus>/,
    ],
  },
  {
    reason: 'Attesting a key without first checking that there is a TPM provider, which the protocol allows',
    status: 'survived',
    names: [/BasicClient::can_use_provider\b/],
  },
  {
    reason: 'Accepting a reply in which one reserved byte is not zero, which the protocol allows',
    status: 'survived',
    names: [/wire_header_1_0\.rs:148:\d+: replace \|\| with && /],
  },
  {
    reason: 'Equivalent: the only Diffie-Hellman family has the number 0',
    status: 'survived',
    names: [/replace dh_family_to_i32 -> i32 with 0$/],
  },
  {
    reason: "Ignoring the caller's timeout. The gate fails this as a hang, which is not counted as a kill",
    status: 'timeout',
    names: [/::set_timeout with \(\)$/],
  },
];
