// The real service and the simulator, asked the same and compared.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type Auth,
  type Body,
  decodeMessage,
  encodeRequest,
  isCore,
  type Message,
  type OperationName,
} from '@parsec-conformance/codec';
import type { RunningService } from '@parsec-conformance/targets';
import { sendFrame } from '@parsec-conformance/transport';
import { expect } from 'vitest';
import type { Simulator } from '../../src/index.js';

export type Side = 'service' | 'simulator';
export type Replies = Record<Side, Message>;
export const sides = ['service', 'simulator'] as const;

const byName = (one: Body, other: Body) => (String(one.name) < String(other.name) ? -1 : 1);

/** A reply without what is random, unordered or documented to differ. */
function comparable(reply: Message, isRandom: boolean) {
  const { header, operation, body } = reply;
  if (!body) return reply;
  const list = Object.values(body)[0] as Body[];
  const withoutLength = { ...header, content_length: 0 };
  switch (operation) {
    case 'ListKeys':
      return { header, keys: list.toSorted(byName) };
    case 'ListOpcodes':
      return { header, opcodes: list.toSorted() };
    case 'ListAuthenticators':
      return { header: withoutLength, list: list.map((item) => ({ ...item, description: '' })) };
    case 'ListProviders': {
      // The core provider's version is that of the release, and any release can be compared.
      const release = { version_maj: 0, version_min: 0, version_rev: 0 };
      const providers = list.map((item) => ({ ...item, description: '', ...(item.id === 0 && release) }));
      return { header: withoutLength, providers };
    }
    default:
      return isRandom ? { header, fields: Object.keys(body) } : reply;
  }
}

function isRandomised(request: Buffer, reply: Message) {
  if (reply.header.status !== 0) return false;
  if (reply.operation !== 'PsaSignHash')
    return reply.operation === 'PsaGenerateRandom' || reply.operation === 'PsaAsymmetricEncrypt';
  return !JSON.stringify(acceptedRequest(request).body!.alg).includes('rsa_pkcs1v15_sign');
}

/** The service ignores bytes after the frame. */
export function acceptedRequest(bytes: Buffer) {
  return decodeMessage(bytes.subarray(0, 36 + bytes.readUInt32LE(22) + bytes.readUInt16LE(26)), 'request');
}

export function frameOf(auth: Auth, operation: OperationName, body: unknown) {
  return encodeRequest({ operation, provider: isCore(operation) ? 0 : 1, auth, body });
}

export class NoReplyError extends Error {}

export function askService(service: RunningService, request: Buffer) {
  return sendFrame(service.socketPath, request, { timeoutMs: 180_000 }).catch((cause) => {
    const about = `No reply to ${request.toString('hex').slice(0, 4000)}: ${cause.message}`;
    throw new NoReplyError(`${about}\n${service.log().slice(-600)}`, { cause });
  });
}

export class Twin {
  /** What has been compared so far. */
  compared = 0;
  readonly succeeded = new Set<string | undefined>();
  readonly statuses = new Set<number>();

  constructor(
    private readonly service: RunningService,
    private readonly simulator: Simulator,
  ) {}

  async sendTo(side: Side, request: Buffer) {
    if (side === 'service') return askService(this.service, request);
    return decodeMessage(this.simulator.respond(request).bytes, 'response');
  }

  async send(request: Buffer): Promise<Replies> {
    const { bytes, reason } = this.simulator.respond(request);
    const simulator = decodeMessage(bytes, 'response');
    // After such a request the service is of no more use. service-bugs.test.ts sends one.
    if (reason?.includes('the real service panics')) return { service: simulator, simulator };
    const service = await this.sendTo('service', request);
    const isRandom = isRandomised(request, service);
    const about = `Request ${request.toString('hex').slice(0, 4000)}, ${reason ?? 'which the simulator accepts'}`;
    expect(comparable(simulator, isRandom), about).toEqual(comparable(service, isRandom));
    // ConnectionError is the service's answer when it is still waiting as the client closes.
    expect(this.simulator.isComplete(request), about).toBe(service.header.status !== 15);
    this.compared += 1;
    this.statuses.add(service.header.status);
    if (service.header.status === 0) this.succeeded.add(service.operation);
    return { service, simulator };
  }

  /** The material of the service's newest key, whatever its policy, from the file that Mbed TLS keeps it in. */
  newestServiceKey() {
    const files = readdirSync(this.service.workdir).filter((name) => /^[0-9a-f]{16}\.psa_its$/.test(name));
    return readFileSync(join(this.service.workdir, files.sort().at(-1)!)).subarray(52);
  }
}
