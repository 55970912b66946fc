import type { Case, Step } from '@parsec-conformance/cases';
import { type Call, type Plan, sides } from './model.js';
import { bodyField, isComplete } from './shapes.js';
import { garbledBody } from './to-case.js';
import { typicalCall } from './typical.js';

function callOf(step: Step): Call | undefined {
  const { call, reading, response, delivery, repeat } = step;
  if (step.change ?? step.service ?? step.workload_api ?? reading?.pause_at) return undefined;
  const { status, body = typicalCall(call.operation).result, header = {}, body_bytes, lists } = response;
  const isAsPing = status !== 0 && header.opcode === 1;
  if ((Object.keys(header).length > 0 && !isAsPing) || response.header_extension) return undefined;
  if (delivery.then === 'leave_open' || delivery.padding || delivery.delay_ms) return undefined;
  const isGarbled = body_bytes === garbledBody && !response.body;
  if (body_bytes !== undefined && !isGarbled && !response.body) return undefined;
  const { split_at, piece_bytes, cut_at } = delivery;
  const wire = {
    split_at,
    piece_bytes,
    cut_at: reading ? undefined : cut_at,
    hang_up_at: reading?.stop_at,
    garbled: isGarbled || undefined,
    as_ping: isAsPing || undefined,
    unknown_fields: isGarbled ? undefined : body_bytes,
    unpacked: lists === 'unpacked' || undefined,
  };
  const made: Call = { ...call, status, result: body, wire, repeat };
  return sides.every((side) => isComplete(bodyField(made, side))) ? made : undefined;
}

/** The plan that does what a written case does. Undefined if the case needs something that is never generated. */
export function planOf({
  client,
  discovery,
  steps,
  concurrent,
  max_open_connections,
}: Case): Plan | undefined {
  const { provider, auth, endpoint, timeout_ms, max_response_bytes } = client;
  const hasLimits = (timeout_ms ?? max_response_bytes ?? max_open_connections) !== undefined;
  if (auth.type === 'auto' || endpoint !== 'unix:<socket>' || hasLimits || concurrent || client.workload_api)
    return undefined;
  const calls = steps.flatMap((step) => callOf(step) ?? []);
  if (calls.length < steps.length) return undefined;
  if (provider !== 'auto') return { provider, auth, calls };
  const listed = (discovery.ListProviders?.body?.['providers'] ?? []) as { id: number }[];
  const [first, ...otherProviders] = listed.map(({ id }) => id).filter((id) => id !== 0);
  return first === undefined ? undefined : { provider: first, otherProviders, auth, calls };
}
