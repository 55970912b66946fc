// The keys that a service must hold before a case can be replayed on it.
import { isDeepStrictEqual } from 'node:util';
import type { Case, CaseCredentials, WrittenKey } from '@parsec-conformance/cases';
import { type Body, CodecError, normalizeBody, type OperationName } from '@parsec-conformance/codec';
import { didYouMean, UserError } from '@parsec-conformance/support';
import type { ServiceRequest } from './connection.js';
import type { FixtureKeys } from './fixture-keys.js';
import type { CaseExchange } from './exchange.js';

export interface RequiredKey {
  name: string;
  owner: CaseCredentials;
  provider: number;
  /** The request that makes it. */
  request: ServiceRequest;
}

const allUsage = ['export', 'encrypt', 'decrypt', 'sign_hash', 'verify_hash', 'derive'];

const algorithmKinds: [RegExp, string][] = [
  [/^Psa(Sign|Verify)/, 'asymmetric_signature'],
  [/^PsaAsymmetric/, 'asymmetric_encryption'],
  [/^PsaAead/, 'aead'],
  [/^PsaCipher/, 'cipher'],
  [/^PsaMac/, 'mac'],
];

/** The policy that permits the algorithm of a call, if it has one. */
function algorithmOf({ operation, body: { alg } }: CaseExchange): unknown {
  if (operation === 'PsaRawKeyAgreement') return { key_agreement: { raw: alg } };
  const [, kind] = algorithmKinds.find(([pattern]) => pattern.test(operation)) ?? [];
  return kind && { [kind]: alg };
}

function keyNameOf({ body }: CaseExchange): string | undefined {
  const fields = {
    ...(body['parameters'] as Record<string, Body> | undefined)?.['activate_credential'],
    ...body,
  };
  return (fields['key_name'] ?? fields['private_key_name'] ?? fields['attested_key_name']) as
    string | undefined;
}

function requiredKey(
  name: string,
  owner: CaseCredentials,
  provider: number,
  attributes: unknown,
  data?: unknown,
): RequiredKey {
  const operation: OperationName = data === undefined ? 'PsaGenerateKey' : 'PsaImportKey';
  const fields = { key_name: name, attributes, ...(data !== undefined && { data }) };
  const body = normalizeBody(operation, 'request', fields);
  return { name, owner, provider, request: { operation, provider, auth: owner, body } };
}

function attributesOf({ type, bits = 0, usage = allUsage, algorithm = 'none' }: WrittenKey): unknown {
  const key_usage_flags = Object.fromEntries(usage.map((flag) => [flag, true]));
  return { key_type: type, key_bits: bits, key_policy: { key_usage_flags, key_algorithm: algorithm } };
}

/** The key that a call names: the one in the `certify` block, or the one of that name in fixtures/keys.yaml. */
function namedKey(
  { certify = {}, origin }: Case,
  exchange: CaseExchange,
  fixtureKeys: FixtureKeys,
): RequiredKey[] {
  const name = keyNameOf(exchange);
  const makesKey = 'attributes' in exchange.body;
  const wanted = certify.key ?? (makesKey ? undefined : name);
  const key = typeof wanted === 'string' ? fixtureKeys.get(wanted) : wanted;
  if (typeof certify.key === 'string' && !key) {
    const remedy = didYouMean(certify.key, [...fixtureKeys.keys()]);
    throw new UserError(`${origin}: certify.key: fixtures/keys.yaml has no key "${certify.key}".`, {
      remedy,
    });
  }
  if (name === undefined || !key || exchange.auth.type === 'none') return [];
  const usage = certify.usage ?? key.usage;
  const algorithm = certify.algorithm ?? key.algorithm ?? algorithmOf(exchange);
  return [
    requiredKey(name, exchange.auth, exchange.provider, attributesOf({ ...key, usage, algorithm }), key.data),
  ];
}

/** Public keys cannot be generated, and RSA keys are slow to, so a key of the same kind is imported if there is one. */
function dataFor(attributes: Body | undefined, fixtureKeys: FixtureKeys): unknown {
  return [...fixtureKeys.values()].find((key) => {
    const known = normalizeBody('CanDoCrypto', 'request', { attributes: attributesOf(key) })[
      'attributes'
    ] as Body;
    return ['key_type', 'key_bits'].every((field) => isDeepStrictEqual(known[field], attributes?.[field]));
  })?.data;
}

/** The keys that make a service give the first list of keys or of clients in a case. */
function listedKeys(exchanges: readonly CaseExchange[], fixtureKeys: FixtureKeys): RequiredKey[] {
  const listing = exchanges.find(({ operation }) => operation === 'ListKeys' || operation === 'ListClients');
  if (!listing) return [];
  const { keys = [], clients = [] } = (listing.response.body ?? {}) as {
    keys?: { name: string; provider_id: number; attributes?: Body }[];
    clients?: string[];
  };
  const smallest = attributesOf({ type: 'raw_data', bits: 8 });
  return [
    ...keys.map(({ name, provider_id, attributes }) =>
      requiredKey(
        name,
        listing.auth,
        provider_id,
        attributes,
        provider_id === 1 ? dataFor(attributes, fixtureKeys) : undefined,
      ),
    ),
    ...clients.map((application) => requiredKey('key', { type: 'direct', application }, 1, smallest)),
  ];
}

export function requiredKeys(
  testCase: Case,
  exchanges: readonly CaseExchange[],
  fixtureKeys: FixtureKeys,
): RequiredKey[] {
  try {
    const keys = [
      ...(testCase.certify?.invented === undefined ? listedKeys(exchanges, fixtureKeys) : []),
      ...exchanges.flatMap((exchange) => namedKey(testCase, exchange, fixtureKeys)),
    ];
    const identity = ({ name, owner, provider }: RequiredKey): string =>
      JSON.stringify([name, owner, provider]);
    return keys.filter(
      (key, index) => keys.findIndex((other) => identity(other) === identity(key)) === index,
    );
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    throw new UserError(`${testCase.origin}: the key in certify is not valid: ${error.message}.`);
  }
}
