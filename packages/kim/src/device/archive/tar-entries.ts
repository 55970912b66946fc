import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { codeOf, fileError, limits, messageOf, shippedPath, UserError } from '@parsec-conformance/support';
import { type Access, readSmallFile } from '../../store/files.js';

export interface TarEntry {
  readonly name: string;
  /** Null for a kind that tar-stream does not know. */
  readonly type: string | null;
  readonly linkTarget: string;
  readonly access: Access;
  readonly content: AsyncIterable<Uint8Array>;
}

interface Header {
  readonly name: string;
  readonly type: string | null;
  readonly linkname: string | null;
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
  readonly size: number;
  readonly byteOffset: number;
  readonly pax: Readonly<Record<string, string | undefined>> | null;
}

const endMarker = Buffer.alloc(1024);
const otherFormats = { xz: 'fd377a585a00', bzip2: '425a68', zstd: '28b52ffd', zip: '504b0304' };
const makeItAgain = `Make the archive again, as ${shippedPath('docs/kim-devices.md')} shows, or unpack it as root and give the folder.`;

export function archiveError(archive: string, cause: string): UserError {
  return new UserError(`Cannot use the archive ${archive}: ${cause}.`, { remedy: makeItAgain });
}

function isGzip(archive: string): boolean {
  const start = readSmallFile(archive, 8).bytes?.toString('hex') ?? '';
  const [format] = Object.entries(otherFormats).find(([, magic]) => start.startsWith(magic)) ?? [];
  if (format) throw archiveError(archive, `it is a ${format} file, and only tar and tar.gz are read`);
  return start.startsWith('1f8b');
}

function toEntry(
  { name, type, linkname, mode, uid, gid, pax }: Header,
  content: TarEntry['content'],
): TarEntry {
  const access = { owner: Number(pax?.['uid'] ?? uid), group: Number(pax?.['gid'] ?? gid), mode };
  const isSparse = Object.keys(pax ?? {}).some((key) => key.startsWith('GNU.sparse.'));
  return { name, type: isSparse ? null : type, linkTarget: linkname ?? '', access, content };
}

/** Calls `visit` for each entry. Throws unless the archive is complete. */
export async function readTarEntries(
  archive: string,
  visit: (entry: TarEntry) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const parser = (await import('tar-stream')).default.extract();
  const tooLarge = archiveError(archive, `it unpacks to more than the limit of ${limits.archiveBytes} bytes`);
  const seen = { bytes: 0, tail: Buffer.alloc(0), entries: 0, contentEnd: 0 };

  async function* measure(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      seen.bytes += chunk.length;
      if (seen.bytes > limits.archiveBytes) throw tooLarge;
      seen.tail = Buffer.concat([seen.tail, chunk.subarray(-endMarker.length)]).subarray(-endMarker.length);
      yield chunk;
    }
  }

  async function visitAll(): Promise<void> {
    for await (const content of parser) {
      const header = content.header as unknown as Header;
      seen.contentEnd = header.byteOffset + header.size;
      if (seen.contentEnd > limits.archiveBytes) throw tooLarge;
      if (++seen.entries > limits.archiveEntries)
        throw archiveError(archive, `it has more than the limit of ${limits.archiveEntries} entries`);
      await visit(toEntry(header, content as AsyncIterable<Uint8Array>));
      content.resume();
    }
  }

  const gunzip = isGzip(archive);
  const file = createReadStream(archive);
  const sink = parser as unknown as NodeJS.WritableStream;
  const feeding = gunzip
    ? pipeline(file, createGunzip(), measure, sink, { signal })
    : pipeline(file, measure, sink, { signal });
  // Both must have ended before the caller removes what was written.
  const failures = (await Promise.allSettled([visitAll(), feeding])).flatMap((result) =>
    result.status === 'rejected' ? [result.reason as unknown] : [],
  );
  signal?.throwIfAborted();
  const failure = failures.find((error) => error instanceof UserError) ?? failures[0];
  if (failure instanceof UserError) throw failure;
  if (/^E[A-Z]+$/.test(codeOf(failure) ?? '')) throw fileError('unpack', archive, failure);
  if (seen.entries === 0) throw archiveError(archive, 'it is empty, or is not a tar archive');
  if (failure !== undefined)
    throw archiveError(archive, `it is truncated or corrupted (${messageOf(failure)})`);
  // Cut between two entries, an archive would otherwise look like a device with fewer keys.
  if (seen.bytes < seen.contentEnd + endMarker.length || !seen.tail.equals(endMarker))
    throw archiveError(archive, 'it is truncated, since it has no end marker');
}
