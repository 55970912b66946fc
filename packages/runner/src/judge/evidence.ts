import { deliveredBytes, requestBytes, responseBytes, type Step } from '@parsec-conformance/cases';
import { decodeMessage, type Difference, type Message, showValue, toHex } from '@parsec-conformance/codec';
import { type Evidence, failurePinOf } from '@parsec-conformance/results';
import type { CallOutcome } from '../adapter/session.js';
import type { Traffic } from '../case-server.js';
import { describeOutcome, describeExpected } from './outcome.js';
import { callArrival } from './request.js';

const shownBytes = 512;
const shownCharacters = 256;
const shownItems = 50;

type Json = NonNullable<Evidence['expected']['request']>;

/** A plain value with its long texts and lists cut, fit to be stored with every failure. */
export function shorten(value: unknown): Json {
  const json = JSON.stringify(value, (_, item: unknown) => {
    if (typeof item === 'string' && item.length > shownCharacters) return showValue(item);
    if (!Array.isArray(item) || item.length <= shownItems) return item;
    return [...(item as unknown[]).slice(0, shownItems), `… (${item.length} items)`];
  });
  return JSON.parse(json) as Json;
}

function showRequest(bytes: Buffer, message: Message | undefined): Evidence['expected'] {
  return { request: message && shorten(message), requestHex: toHex(bytes.subarray(0, shownBytes)) };
}

/** The first few, and past those any that the failure's pin would otherwise miss. */
export function differencesToKeep(found: Difference[]): Difference[] {
  const symptoms = new Set<string>();
  return found.filter((difference, index) => {
    const symptom = failurePinOf({ evidence: { differences: [difference], expected: {}, actual: {} } });
    const isNew = !symptoms.has(symptom);
    symptoms.add(symptom);
    return isNew || index < shownItems;
  });
}

export function collectEvidence(
  step: Step,
  uid: number,
  traffic: Traffic,
  ending: CallOutcome,
  found: Difference[],
): Evidence {
  const expected = step.request.sent === 'never' ? undefined : requestBytes(step, uid);
  const arrival = callArrival(traffic, step);
  const arrived = arrival?.bytes ?? traffic.strays[0]?.bytes;
  const answered =
    arrival?.role === 'call' && responseBytes(step.call.operation, step.response, arrival.message.header);
  const sent = answered ? deliveredBytes(answered, step.delivery) : undefined;
  return {
    differences: differencesToKeep(found),
    expected: {
      ...(expected && showRequest(expected, decodeMessage(expected, 'request'))),
      outcome: describeExpected(step.outcome),
    },
    actual: { ...(arrived && showRequest(arrived, arrival?.message)), outcome: describeOutcome(ending) },
    responseHex: sent && toHex(sent.subarray(0, shownBytes)),
  };
}
