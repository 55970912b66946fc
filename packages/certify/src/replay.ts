import { type Body, describeStatus, isCore, statuses } from 'parsec-conformance/codec';
import { contradicted, type Finding } from './certificate.js';
import type { Connection } from './connection.js';
import { isOffered, knownFault, replayExchange, type Setting } from './exchange.js';
import type { Replay } from './plan.js';
import type { Survey } from './survey.js';

/** Makes the keys of a case. Gives a finding if the service refuses one that it should have taken. */
async function makeKeys({ keys, exchanges }: Replay, setting: Setting): Promise<Finding | undefined> {
  const canBeUsed = exchanges.some((one) => isCore(one.operation) || isOffered(one, setting.survey));
  for (const { name, request } of canBeUsed ? keys : []) {
    const { status } = (await setting.connection.call(request)).header;
    if (status === 0) continue;
    const refusal = `The service answers ${request.operation} for the key "${name}" with ${describeStatus(status)}.`;
    if (status !== statuses.PsaErrorNotSupported || !setting.hints.may_be_unsupported)
      return knownFault(status, setting.hints) ?? contradicted(refusal);
    setting.missingKey = refusal;
  }
  return undefined;
}

/** Replays a case on a service that holds no keys. */
export async function runReplay(replay: Replay, connection: Connection, survey: Survey): Promise<Finding[]> {
  const setting: Setting = { connection, survey, hints: replay.testCase.certify ?? {} };
  const refusal = await makeKeys(replay, setting);
  if (refusal) return [refusal];
  const findings = [...replay.findings];
  for (const exchange of replay.exchanges) findings.push(await replayExchange(exchange, setting));
  return findings;
}

/** Destroys what a replay left behind, and says whether the service is empty again. */
export async function clearKeys({ keys, exchanges }: Replay, connection: Connection): Promise<boolean> {
  const makers = exchanges.filter(({ body }) => 'attributes' in body).map(({ auth }) => auth);
  for (const auth of new Set([...keys.map(({ owner }) => owner), ...makers])) {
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
