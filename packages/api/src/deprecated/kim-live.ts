export {
  /** @deprecated Run `parsec-conformance kim verify` or `kim matrix` with `--json`. */
  renderVerification,
  /** @deprecated Run `parsec-conformance kim verify` or `kim matrix` with `--json`. */
  runKimMatrix as runMatrix,
  /** @deprecated Run `parsec-conformance kim verify` or `kim matrix` with `--json`. */
  verifyUpgrade,
  /** @deprecated Run `parsec-conformance kim verify` or `kim matrix` with `--json`. */
  type KimMatrixOptions as MatrixOptions,
  /** @deprecated Run `parsec-conformance kim verify` or `kim matrix` with `--json`. */
  type MatrixSelection,
  /** @deprecated Run `parsec-conformance kim verify` or `kim matrix` with `--json`. */
  type Verification,
  /** @deprecated Run `parsec-conformance kim verify` or `kim matrix` with `--json`. */
  type VerifiedKey,
  /** @deprecated Run `parsec-conformance kim verify` or `kim matrix` with `--json`. */
  type VerifyOptions,
} from '@parsec-conformance/kim-live';
