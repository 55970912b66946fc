import type { Release } from '../releases.js';

export function isHex(text: string): boolean {
  return text.length % 2 === 0 && /^[\da-f]*$/i.test(text);
}

/** The bytes that a release logs in with, given the text of `user_pin`. */
export function pinBytes(text: string, release: Release): Buffer {
  if (release.pinPrefixes && text.startsWith('str:')) return Buffer.from(text.slice(4));
  if (!release.pinPrefixes || !text.startsWith('hex:')) return Buffer.from(text);
  // The service cuts the digits off before it decodes them, so bad ones leave it with the bare prefix.
  if (!isHex(text.slice(4))) return Buffer.from('hex:');
  // It also turns the bytes into text, which replaces any that are not UTF-8.
  return Buffer.from(Buffer.from(text.slice(4), 'hex').toString());
}
