import { isUtf8 } from 'node:buffer';

/** The text of valid UTF-8, with any leading byte-order mark kept as part of the name. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  return isUtf8(bytes) ? Buffer.from(bytes).toString('utf8') : undefined;
}

export interface DecodedName {
  readonly text: string;
  /** Whether the padding is as the service writes it. Only some releases accept less. */
  readonly padded: boolean;
}

/** Decodes the name of a folder or file in an on-disk store as strictly as the most lenient release does. */
export function decodeFileName(fileName: string): DecodedName | undefined {
  const [, symbols, padding = ''] = /^([\w-]+)(={0,2})$/.exec(fileName) ?? [];
  if (symbols === undefined) return undefined;
  const bytes = Buffer.from(symbols, 'base64url');
  const fullPadding = (4 - (symbols.length % 4)) % 4;
  // Node ignores spare bits and a lone last symbol; encoding again shows both.
  if (bytes.toString('base64url') !== symbols || padding.length > fullPadding) return undefined;
  const text = decodeUtf8(bytes);
  return text === undefined ? undefined : { text, padded: padding.length === fullPadding };
}

/** Parses a provider folder's name as Rust parses a `u8`, which takes `01` and `+1`. */
export function decodeProviderFolder(folderName: string): number | undefined {
  return /^\+?\d+$/.test(folderName) && Number(folderName) <= 255 ? Number(folderName) : undefined;
}
