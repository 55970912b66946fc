import { join } from 'node:path';
import { loadSuite } from '@parsec-conformance/cases';
import { prepareClient } from '@parsec-conformance/targets';
import { runColumn } from '../src/column.js';
import { faultyClient, faultySuite } from './faulty.js';

/** Runs the faulty adapter in this process. A key may be repeated. */
export async function faultyColumn(
  keys: (string | object)[],
  { quirk = '', env = {}, scheduler = undefined } = {},
) {
  const { folder } = faultySuite(
    keys.map((one, index) => {
      const fields = typeof one === 'string' ? { key: one } : one;
      return { ...fields, id: `t/${index}-${fields.key}` };
    }),
  );
  const client = await prepareClient(faultyClient(quirk));
  const launch = (options) => client.launch({ ...options, env: { ...options.env, ...env } });
  const column = await runColumn({ ...client, launch }, loadSuite(join(folder, 'suite.yaml')).cases, {
    scheduler,
  });
  return { ...column, verdicts: column.results.map(({ verdict }) => verdict) };
}
