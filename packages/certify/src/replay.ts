import { type Body, describeStatus, isCore, statuses } from '@parsec-conformance/codec';
import { contradicted, type CaseVerdict } from './certificate.js';
import type { ServiceConnection } from './connection.js';
import { isSupported, knownBugFinding, replayExchange, type ReplayContext } from './replay-exchange.js';
import type { Replay } from './plan.js';
import type { Capabilities } from './capabilities.js';

/** Makes the keys of a case. Returns a verdict if the service refuses one that it should accept. */
async function createKeys(
  { keys, exchanges }: Replay,
  context: ReplayContext,
): Promise<CaseVerdict | undefined> {
  const canBeUsed = exchanges.some((one) => isCore(one.operation) || isSupported(one, context.capabilities));
  for (const { name, request } of canBeUsed ? keys : []) {
    const { status } = (await context.connection.call(request)).header;
    if (status === 0) continue;
    const refusal = `The service answers ${request.operation} for the key "${name}" with ${describeStatus(status)}.`;
    if (status !== statuses.PsaErrorNotSupported || !context.hints.may_be_unsupported)
      return knownBugFinding(status, context.hints) ?? contradicted(refusal);
    context.missingKey = refusal;
  }
  return undefined;
}

/** Replays a case on a service that holds no keys. */
export async function runReplay(
  replay: Replay,
  connection: ServiceConnection,
  capabilities: Capabilities,
): Promise<CaseVerdict[]> {
  const context: ReplayContext = { connection, capabilities, hints: replay.testCase.certify ?? {} };
  const refusal = await createKeys(replay, context);
  if (refusal) return [refusal];
  const verdicts = [...replay.verdicts];
  for (const exchange of replay.exchanges) verdicts.push(await replayExchange(exchange, context));
  return verdicts;
}

/** Destroys what a replay left behind, and says whether the service is empty again. */
export async function clearKeys(
  { keys, exchanges }: Replay,
  connection: ServiceConnection,
): Promise<boolean> {
  const creators = exchanges.filter(({ body }) => 'attributes' in body).map(({ auth }) => auth);
  for (const auth of new Set([...keys.map(({ owner }) => owner), ...creators])) {
    const list = async (): Promise<Body[]> => {
      const { body } = await connection.call({ operation: 'ListKeys', provider: 0, auth, body: {} });
      return (body?.['keys'] ?? []) as Body[];
    };
    for (const { name = '', provider_id } of await list()) {
      const provider = Number(provider_id);
      await connection.call({ operation: 'PsaDestroyKey', provider, auth, body: { key_name: name } });
    }
    if ((await list()).length > 0) return false;
  }
  return true;
}
