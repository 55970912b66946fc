import type { Matching, Mode } from '@parsec-conformance/mock';

export interface ServeOptions {
  testFolder: string;
  parsecSocket: string;
  suite?: string;
  mode?: Mode;
  match?: Matching;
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
