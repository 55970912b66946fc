// The invariant: to any sequence of requests, the simulator gives the replies that the real service gives.
import fc from 'fast-check';
import { type Auth, decodeMessage, operationOf } from '@parsec-conformance/codec';
import { type ConfigTable, prepareService, serviceConfig } from '@parsec-conformance/targets';
import { describe, expect, onTestFinished, test } from 'vitest';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { createSimulator, type Simulator } from '../src/index.js';
import { Model } from './comparison/model.js';
import { play } from './comparison/play.js';
import { admin, sequence } from './comparison/steps.js';
import { frameOf, NoReplyError, Twin } from './comparison/twin.js';

const {
  PARSEC_COMPARISON_SEQUENCES: sequences = '120',
  PARSEC_COMPARISON_SEED: seed = '1',
  PARSEC_COMPARISON_SERVICE: release = '1.5.0',
} = process.env;

const uid = process.geteuid!();

async function startModel(
  authenticator: 'direct' | 'unix_peer',
  allowDeprecated: boolean,
  alter = (simulator: Simulator) => simulator,
) {
  const isDirect = authenticator === 'direct';
  const authOf = (application: string): Auth =>
    isDirect ? { type: 'direct', application } : { type: 'unix_peer', uid };
  const admins = [isDirect ? admin : String(uid)];
  // SQLite is the manager of the service's sample config. The on-disk one cannot store a long or an empty name.
  const config = serviceConfig({
    authenticator: isDirect ? 'Direct' : 'UnixPeerCredentials',
    admins,
    manager: 'SQLite',
  });
  (config.core_settings as ConfigTable).allow_deprecated = allowDeprecated;
  const service = await (
    await prepareService(release.includes('/') ? { bin: release } : release)
  ).start({ config });
  onTestFinished(() => service.stop());
  const twin = new Twin(service, alter(createSimulator({ authenticator, admins, allowDeprecated })));
  const model = new Model(twin, authOf(admin));
  let shrinkingEnds = Infinity;
  const property = fc.asyncProperty(sequence, async (steps) => {
    // Shrinking to the end can take an hour, and a minute of it gives a sequence that can be read.
    if (Date.now() > shrinkingEnds) return;
    await play(model, steps, authOf).catch((error) => {
      // A service that has panicked fails every sequence, so shrinking would hide the cause.
      shrinkingEnds = error instanceof NoReplyError ? 0 : Math.min(shrinkingEnds, Date.now() + 60_000);
      throw error;
    });
  });
  return { twin, property };
}

function settings(share: number) {
  return {
    numRuns: Math.ceil(Number(sequences) * share),
    seed: Number(seed),
    unbiased: true,
    includeErrorInReport: true,
  };
}

const expectedStatuses = [
  0, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12, 13, 15, 16, 17, 19, 20, 21, 22, 1133, 1134, 1135, 1139, 1140, 1149,
  1150,
];

/** Flips the last bit of every successful reply to one operation. */
const corrupting = (operation: string) => (simulator: Simulator) => ({
  ...simulator,
  respond(request: Buffer) {
    const reply = simulator.respond(request);
    if (reply.status === 0 && decodeMessage(reply.bytes, 'response').operation === operation)
      reply.bytes[reply.bytes.length - 1]! ^= 1;
    return reply;
  },
});

const timeout = coldBuildMs + 5000 * Number(sequences);

describe.skipIf(skipsLiveTests() || lacks('cargo'))(
  `beside service ${release}, with seed ${seed}`,
  { timeout },
  () => {
    test('the replies agree, for every operation and every refusal', async () => {
      const { twin, property } = await startModel('direct', false);
      await fc.assert(property, settings(0.6));
      console.info(`${twin.compared} replies agree.`);

      const { body } = await twin.sendTo(
        'service',
        frameOf({ type: 'none' }, 'ListOpcodes', { provider_id: 1 }),
      );
      const operations = [...(body!.opcodes as number[]).map(operationOf), 'ListClients', 'DeleteClient'];
      expect(operations.filter((operation) => !twin.succeeded.has(operation))).toEqual([]);
      expect(expectedStatuses.filter((status) => !twin.statuses.has(status))).toEqual([]);
    });

    test.each([
      { authenticator: 'direct', allowDeprecated: true, share: 0.3 },
      { authenticator: 'unix_peer', allowDeprecated: false, share: 0.1 },
    ] as const)('they agree with $authenticator and allowDeprecated $allowDeprecated', async (setup) => {
      const { twin, property } = await startModel(setup.authenticator, setup.allowDeprecated);
      await fc.assert(property, { ...settings(setup.share), seed: Number(seed) + 1_000_000 * setup.share });
      console.info(`${twin.compared} replies agree.`);
      expect(twin.succeeded).toContain('PsaGenerateKey');
    });

    test.each([
      { operation: 'PsaSignHash', says: /signature verifies|which the simulator accepts/ },
      { operation: 'PsaAsymmetricEncrypt', says: "The simulator's ciphertext decrypts" },
      { operation: 'PsaRawKeyAgreement', says: 'which the simulator accepts' },
    ])('a wrong result of $operation is caught', async ({ operation, says }) => {
      const { property } = await startModel('direct', false, corrupting(operation));
      await expect(
        fc.assert(property, { ...settings(1), numRuns: 100, seed: 1, endOnFailure: true }),
      ).rejects.toThrow(says);
    });
  },
);
