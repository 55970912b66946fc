// Rewrites a step for another operation of its group.
import {
  type Body,
  decodeHeader,
  encodeHeader,
  fromHex,
  headerBytes,
  isCore,
  isDiscovery,
  magicNumber,
  normalizeBody,
  opcodeOf,
  type OperationName,
  toHex,
} from '@parsec-conformance/codec';
import { clientAt } from './client-changes.js';
import { discoveryCredentials } from './compile-step.js';
import type { Case, ClientSetup, ExpectedRequest, Step } from './model.js';
import { sampleCalls } from './substitute-groups.js';
import { defaultDiscoveryResponse } from './default-discovery.js';

// As long as a SHA-256 hash, so that it suits every result that is bytes.
const sampleBytes = 'a5'.repeat(32);

function resultOf(operation: OperationName, bytes: string): Body {
  const field = sampleCalls[operation]?.resultField;
  const body = isDiscovery(operation) ? defaultDiscoveryResponse(operation).body : {};
  return normalizeBody(operation, 'response', field ? { [field]: bytes } : body);
}

/** Undefined if the client chooses a provider or credentials that the written step did not have to name. */
function requestOf(
  { call, request }: Step,
  operation: OperationName,
  client: ClientSetup,
): Omit<ExpectedRequest, 'body'> | undefined {
  let { provider, auth } = request;
  if (isCore(operation) !== isCore(call.operation)) {
    if (isCore(operation)) provider = [0];
    else if (client.provider === 'auto') return undefined;
    else provider = [client.provider];
  }
  if (isDiscovery(operation) !== isDiscovery(call.operation)) {
    if (isDiscovery(operation)) auth = discoveryCredentials(client);
    else if (client.auth.type === 'auto') return undefined;
    else auth = [client.auth];
  }
  return { ...request, provider, auth };
}

/** Swaps the two opcodes, so that a forced opcode stays as wrong, or as nearly right, as it was. */
function swapOpcode(forced: number, from: number, to: number): number {
  if (forced === to) return from;
  return forced % 256 === from ? forced - from + to : forced;
}

/** Padding that starts a second reply has to answer the operation that ran. */
function swapOpcodeInPadding(padding: string, from: number, to: number): string {
  const bytes = Buffer.from(fromHex(padding));
  if (bytes.length < headerBytes || bytes.readUInt32LE() !== magicNumber) return padding;
  const header = decodeHeader(bytes);
  bytes.set(encodeHeader({ ...header, opcode: swapOpcode(header.opcode, from, to) }));
  return toHex(bytes);
}

/** The same step on `operation`, or undefined if that cannot run it within this case. */
export function substituteStep(step: Step, operation: OperationName, testCase: Case): Step | undefined {
  const { call, response, delivery, outcome, substitutes, ...rest } = step;
  const request = requestOf(step, operation, clientAt(testCase, step));
  // The mock could not tell this call from the client's own, for which the case has another answer.
  if (!request || (isDiscovery(operation) && testCase.discovery[operation])) return undefined;

  const bytesOf = (result: Body | undefined): string =>
    substitutes === 'bytes-result' && result ? (Object.values(result)[0] as string) : sampleBytes;
  const size = bytesOf(response.body).length / 2;
  // Requests that differed in their size argument go on to differ, in content and in length.
  const keyName = (call.arguments['key_name'] as string | undefined) ?? `key-${size}`;
  const body = normalizeBody(operation, 'request', sampleCalls[operation]?.arguments?.(keyName, size) ?? {});
  const [from, to] = [opcodeOf(call.operation), opcodeOf(operation)];
  const forced = response.header?.opcode;
  return {
    ...rest,
    call: { operation, arguments: body },
    request: { ...request, body: [body] },
    response: {
      ...response,
      body: response.body && resultOf(operation, bytesOf(response.body)),
      header:
        forced === undefined
          ? response.header
          : { ...response.header, opcode: swapOpcode(Number(forced), from, to) },
    },
    delivery: { ...delivery, padding: delivery.padding && swapOpcodeInPadding(delivery.padding, from, to) },
    outcome: outcome.map((choice) =>
      'result' in choice ? { result: resultOf(operation, bytesOf(choice.result)) } : choice,
    ),
  };
}
