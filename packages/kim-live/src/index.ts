export { type BuildCheck, type BuildCheckOptions, checkServiceBuild } from './build-check/check-build.js';
export { renderBuildCheck } from './build-check/render.js';
export type { MatrixSelection } from './matrix/plan.js';
export { type KimMatrixOptions, runKimMatrix } from './matrix/run-kim-matrix.js';
export { renderVerification } from './verify/render.js';
export type { Verification, VerifiedKey } from './verify/verification.js';
export { type VerifyOptions, verifyUpgrade } from './verify/verify.js';
