import type { MatchMode, MockMode } from '@parsec-conformance/mock';

export interface ServeOptions {
  testFolder: string;
  parsecSocket: string;
  suite?: string;
  mode?: MockMode;
  match?: MatchMode;
  cases?: string[];
  uid?: number;
  simulate?: true | string;
  authenticator?: 'direct' | 'unix_peer';
  admin?: string[];
  peerUid?: number[] | 'any';
  control?: string;
  maxFrameBytes?: number;
  stallMs?: number;
  record?: boolean;
  upstream?: string;
  quiet?: boolean;
  json?: boolean;
}
