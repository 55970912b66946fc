import { linkSync, renameSync, rmSync } from 'node:fs';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import {
  type Case,
  clientAt,
  responseBytes,
  type Step,
  defaultDiscoveryResponse,
  type WorkloadApiAnswer,
} from '@parsec-conformance/cases';
import {
  decodeHeader,
  decodeMessage,
  differences,
  encodeFrame,
  isDiscovery,
  type Message,
  opcodeOf,
  statuses,
} from '@parsec-conformance/codec';
import { type FrameServer, type Reply, serveFramesOnPrivatePath } from '@parsec-conformance/mock';
import { ReplyOrder } from './reply-order.js';
import type { WorkloadApi } from './workload-api.js';

export interface Arrival {
  /** `call` is the request that the step is about; `discovery` is one that a client may make at any time. */
  role: 'call' | 'discovery' | 'unexpected';
  bytes: Buffer;
  message: Message;
  /** The mock stopped reading, so `message` has only a header. */
  isPartial?: boolean;
  /** In a concurrent case, the step whose request this is. */
  step?: Step;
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

/** The step that a request belongs to: one that expects its body if any does, and one without a request yet. */
function concurrentStepOf(message: Message, steps: readonly Step[], { arrivals }: Traffic): Step | undefined {
  const candidates = steps.filter((step) => roleOf(message, step) === 'call');
  const exact = candidates.filter(({ request }) =>
    request.body.some((body) => differences(body, message.body, 'body').length === 0),
  );
  const best = exact.length > 0 ? exact : candidates;
  return best.find((step) => !arrivals.some((arrival) => arrival.step === step)) ?? best[0];
}

export function workloadApiPathOf(socketPath: string): string {
  return socketPath.replace(/\.sock$/, '.api');
}

/** Mocks the service for one case, on a socket of its own, and records what the client sent. */
export class CaseServer {
  readonly #case: Case;
  readonly #replyOrder: ReplyOrder | undefined;
  #socketPath = '';
  #server: FrameServer | undefined;
  #workloadApi: WorkloadApi | undefined;
  #outage: Step['service'];
  #step: Step;
  #traffic: Traffic = { arrivals: [], strays: [] };
  #onActivity: () => void = () => undefined;

  constructor(testCase: Case) {
    this.#case = testCase;
    this.#step = testCase.steps[0] as Step;
    this.#replyOrder = testCase.concurrent && new ReplyOrder(testCase.concurrent.reply_order);
  }

  async open(socketPath: string): Promise<void> {
    this.#socketPath = socketPath;
    await this.#listen();
    if (this.#case.client.workload_api !== 'served') return;
    // Loaded on demand: few cases need HTTP/2.
    const { serveWorkloadApi } = await import('./workload-api.js');
    this.#workloadApi = await serveWorkloadApi(workloadApiPathOf(socketPath), () =>
      this.#workloadApiAnswer(),
    );
  }

  /** Takes the service away, or brings it back on a new socket at the same path. */
  async setOutage(outage: Step['service']): Promise<void> {
    if (outage === this.#outage) return;
    if (this.#outage) {
      rmSync(this.#socketPath, { force: true });
      await this.#listen();
    }
    this.#outage = outage;
    if (!outage) return;
    // Closing removes the file, so a second name keeps it, as a service that is killed leaves it.
    const stalePath = `${this.#socketPath}.stale`;
    if (outage === 'refusing') linkSync(this.#socketPath, stalePath);
    await this.#server?.close();
    if (outage === 'refusing') renameSync(stalePath, this.#socketPath);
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
    await this.#workloadApi?.close();
    if (this.#outage) rmSync(this.#socketPath, { force: true });
  }

  async #listen(): Promise<void> {
    this.#server = await serveFramesOnPrivatePath(this.#socketPath, {
      respond: (frame) => this.#respond(frame),
      onSent: () => this.#onActivity(),
      onStrayBytes: (bytes, problem) => {
        if (this.#traffic.strays.length < maxArrivals) this.#traffic.strays.push({ bytes, problem });
      },
      ...(this.#case.steps.some(({ reading }) => reading) && {
        readingOf: ({ opcode }) =>
          opcode === opcodeOf(this.#step.call.operation) ? this.#step.reading : undefined,
        respondToStart: (start) => this.#respondToStart(start),
        onResumed: () => this.#onActivity(),
      }),
    });
  }

  /** It is no activity: a client that asks for tokens for ever has to count as a hang. */
  #workloadApiAnswer(): WorkloadApiAnswer {
    const { auth } = clientAt(this.#case, this.#step);
    return (
      this.#step.workload_api ?? { tokens: 'token' in auth && auth.token !== undefined ? [auth.token] : [] }
    );
  }

  /** False once the client has sent too much. */
  #record(arrival: Arrival): boolean {
    if (this.#traffic.arrivals.length >= maxArrivals) return false;
    this.#traffic.arrivals.push(arrival);
    this.#onActivity();
    return true;
  }

  #respondToStart(bytes: Buffer): Reply | undefined {
    const { call, response, delivery } = this.#step;
    const message = { header: decodeHeader(bytes), operation: call.operation };
    if (!this.#record({ role: 'call', bytes, message, isPartial: true })) return undefined;
    return { bytes: responseBytes(call.operation, response, message.header), delivery };
  }

  #respond(bytes: Buffer): Reply | Promise<Reply> | undefined {
    const message = decodeMessage(bytes, 'request');
    const { header, operation, body } = message;
    const { steps } = this.#case;
    const step = this.#replyOrder && concurrentStepOf(message, steps, this.#traffic);
    const role = roleOf(message, step ?? this.#step);
    if (!this.#record({ role, bytes, message, step })) return undefined;

    if (role === 'call') {
      const { call, response, delivery } = step ?? this.#step;
      const reply = { bytes: responseBytes(call.operation, response, header), delivery };
      return step ? this.#replyOrder?.turnOf(steps.indexOf(step) + 1).then(() => reply) : reply;
    }
    if (isDiscovery(operation)) {
      const answer = this.#case.discovery[operation] ?? defaultDiscoveryResponse(operation, body);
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
