import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { type Case, responseBytes, type Step, usualDiscoveryResponse } from '@parsec-conformance/cases';
import { decodeMessage, encodeFrame, isDiscovery, type Message, statuses } from '@parsec-conformance/codec';
import { type FrameServer, type Reply, serveFrames } from '@parsec-conformance/mock';

export interface Arrival {
  /** `call` is the request that the step is about; `discovery` is one that a client may make at any time. */
  role: 'call' | 'discovery' | 'unexpected';
  bytes: Buffer;
  message: Message;
}

/** What reached the mock during one call. */
export interface Traffic {
  arrivals: Arrival[];
  strays: { bytes: Buffer; problem: string }[];
}

// A client that never stops sending must not keep its case alive or fill the memory.
const maxArrivals = 200;
const closingPolls = 200;
const closingPollMs = 10;

function roleOf({ operation, body }: Message, { call }: Step): Arrival['role'] {
  const asksAboutAnotherProvider =
    operation === 'ListOpcodes' && body?.['provider_id'] !== call.arguments['provider_id'];
  if (operation === call.operation && !asksAboutAnotherProvider) return 'call';
  return isDiscovery(operation) ? 'discovery' : 'unexpected';
}

/** Mocks the service for one case, on a socket of its own, and records what the client sent. */
export class CaseServer {
  readonly #case: Case;
  #server: FrameServer | undefined;
  #step: Step;
  #traffic: Traffic = { arrivals: [], strays: [] };
  #onActivity: () => void = () => undefined;

  constructor(testCase: Case) {
    this.#case = testCase;
    this.#step = testCase.steps[0] as Step;
  }

  async open(socketPath: string): Promise<void> {
    this.#server = await serveFrames(socketPath, {
      respond: (frame) => this.#respond(frame),
      onSent: () => this.#onActivity(),
      onStrayBytes: (bytes, problem) => {
        if (this.#traffic.strays.length < maxArrivals) this.#traffic.strays.push({ bytes, problem });
      },
    });
  }

  begin(step: Step, onActivity: () => void): void {
    this.#step = step;
    this.#traffic = { arrivals: [], strays: [] };
    this.#onActivity = onActivity;
  }

  /** What arrived since `begin`. */
  async traffic(): Promise<Traffic> {
    // The answer can overtake bytes that are already in the kernel: accepting, reading and seeing the end take a turn each.
    for (let turn = 0; turn < 3; turn += 1) await nextTurn();
    return this.#traffic;
  }

  /** How many connections the client still holds, after giving it time to get down to `allowed`. */
  async openConnections(allowed: number): Promise<number> {
    const count = (): number => this.#server?.openConnections ?? 0;
    for (let poll = 0; poll < closingPolls && count() > allowed; poll += 1) await sleep(closingPollMs);
    return count();
  }

  async close(): Promise<void> {
    await this.#server?.close();
  }

  #respond(bytes: Buffer): Reply | undefined {
    if (this.#traffic.arrivals.length >= maxArrivals) return undefined;
    const message = decodeMessage(bytes, 'request');
    const { header, operation, body } = message;
    const { call, response, delivery } = this.#step;
    const role = roleOf(message, this.#step);
    this.#traffic.arrivals.push({ role, bytes, message });
    this.#onActivity();

    if (role === 'call') return { bytes: responseBytes(call.operation, response, header), delivery };
    if (isDiscovery(operation)) {
      const answer = this.#case.discovery[operation] ?? usualDiscoveryResponse(operation, body);
      return { bytes: responseBytes(operation, answer, header) };
    }
    const { opcode, provider, session_handle } = header;
    return {
      bytes: encodeFrame({
        header: { opcode, provider, session_handle, status: statuses.PsaErrorNotSupported },
      }),
    };
  }
}
