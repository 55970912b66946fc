export {
  /** @deprecated Run `parsec-conformance certify --json`. */
  certify,
  /** @deprecated Run `parsec-conformance certify --json`. */
  renderCertificate,
  /** @deprecated Run `parsec-conformance certify --json`. */
  type Certificate,
  /** @deprecated Run `parsec-conformance certify --json`. */
  type CertifiedCase,
  /** @deprecated Run `parsec-conformance certify --json`. */
  type CertifyOptions,
  /** @deprecated Run `parsec-conformance certify --json`. */
  type NotCertifiableReason as Reason,
} from '@parsec-conformance/certify';
