export type { Certificate, CertifiedCase, NotCertifiableReason } from './certificate.js';
export { certify, type CertifyOptions } from './certify.js';
export { renderCertificate } from './render.js';
