// A module of its own, so that the YAML parser loads only when there is a suite.
export { controlAddressOfSuite } from '@parsec-conformance/mock';
