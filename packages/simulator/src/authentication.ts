import { authTypes, decodeAuth } from '@parsec-conformance/codec';
import type { Settings } from './options.js';
import { refuse } from './refusal.js';
import type { Request } from './request/frame.js';

/** The name of the application that sent the request, if it gave credentials. */
export function authenticate({ header, auth }: Request, settings: Settings): string | undefined {
  const { authenticator, peerUids } = settings;
  if (header.auth_type === authTypes.none) return undefined;
  if (header.auth_type !== authTypes[authenticator])
    refuse(
      'AuthenticatorNotRegistered',
      `the authenticator is ${authenticator}, not type ${header.auth_type}`,
    );

  const credentials = decodeAuth(header.auth_type, auth);
  if (credentials.type === 'direct' && credentials.application !== '') return credentials.application;
  if (authenticator === 'direct') refuse('AuthenticationError', 'the application name is empty or not UTF-8');
  if (credentials.type !== 'unix_peer')
    refuse('AuthenticationError', `the uid has ${auth.length} bytes, not 4`);
  // Node cannot ask the kernel who the peer is, so the claim is compared with who it is expected to be.
  if (peerUids !== 'any' && !peerUids.includes(credentials.uid)) {
    const expected = peerUids.join(', ') || 'none';
    refuse('AuthenticationError', `the client claims uid ${credentials.uid}; the peer uids are: ${expected}`);
  }
  return String(credentials.uid);
}
