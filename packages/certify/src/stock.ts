// The keys that a service must hold before a case can be replayed on it.
import { isDeepStrictEqual } from 'node:util';
import type { Case, Credentials, WrittenKey } from 'parsec-conformance/cases';
import { type Body, CodecError, normalizeBody, type OperationName } from 'parsec-conformance/codec';
import { didYouMean, UserError } from 'parsec-conformance/support';
import type { Request } from './connection.js';
import type { KeyRing } from './key-ring.js';
import type { Exchange } from './plan.js';

export interface StockedKey {
  name: string;
  owner: Credentials;
  provider: number;
  /** The request that makes it. */
  request: Request;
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
function algorithmOf({ operation, body: { alg } }: Exchange): unknown {
  if (operation === 'PsaRawKeyAgreement') return { key_agreement: { raw: alg } };
  const [, kind] = algorithmKinds.find(([pattern]) => pattern.test(operation)) ?? [];
  return kind && { [kind]: alg };
}

function keyNameOf({ body }: Exchange): string | undefined {
  const fields = {
    ...(body['parameters'] as Record<string, Body> | undefined)?.['activate_credential'],
    ...body,
  };
  return (fields['key_name'] ?? fields['private_key_name'] ?? fields['attested_key_name']) as
    string | undefined;
}

function stocked(
  name: string,
  owner: Credentials,
  provider: number,
  attributes: unknown,
  data?: unknown,
): StockedKey {
  const operation: OperationName = data === undefined ? 'PsaGenerateKey' : 'PsaImportKey';
  const fields = { key_name: name, attributes, ...(data !== undefined && { data }) };
  const body = normalizeBody(operation, 'request', fields);
  return { name, owner, provider, request: { operation, provider, auth: owner, body } };
}

function attributesOf({ type, bits = 0, usage = allUsage, algorithm = 'none' }: WrittenKey): unknown {
  const key_usage_flags = Object.fromEntries(usage.map((flag) => [flag, true]));
  return { key_type: type, key_bits: bits, key_policy: { key_usage_flags, key_algorithm: algorithm } };
}

/** The key that a call names: the one in the `certify` block, or the one of that name in the ring. */
function namedKey({ certify = {}, origin }: Case, exchange: Exchange, ring: KeyRing): StockedKey[] {
  const name = keyNameOf(exchange);
  const makesKey = 'attributes' in exchange.body;
  const wanted = certify.key ?? (makesKey ? undefined : name);
  const key = typeof wanted === 'string' ? ring.get(wanted) : wanted;
  if (typeof certify.key === 'string' && !key) {
    const remedy = didYouMean(certify.key, [...ring.keys()]);
    throw new UserError(`${origin}: certify.key: fixtures/keys.yaml has no key "${certify.key}".`, {
      remedy,
    });
  }
  if (name === undefined || !key || exchange.auth.type === 'none') return [];
  const usage = certify.usage ?? key.usage;
  const algorithm = certify.algorithm ?? key.algorithm ?? algorithmOf(exchange);
  return [
    stocked(name, exchange.auth, exchange.provider, attributesOf({ ...key, usage, algorithm }), key.data),
  ];
}

/** Public keys cannot be generated, and RSA keys are slow to, so a key of the same kind is imported if there is one. */
function dataFor(attributes: Body | undefined, ring: KeyRing): unknown {
  return [...ring.values()].find((key) => {
    const known = normalizeBody('CanDoCrypto', 'request', { attributes: attributesOf(key) })[
      'attributes'
    ] as Body;
    return ['key_type', 'key_bits'].every((field) => isDeepStrictEqual(known[field], attributes?.[field]));
  })?.data;
}

/** The keys that make a service give the first list of keys or of clients in a case. */
function listedKeys(exchanges: readonly Exchange[], ring: KeyRing): StockedKey[] {
  const listing = exchanges.find(({ operation }) => operation === 'ListKeys' || operation === 'ListClients');
  if (!listing) return [];
  const { keys = [], clients = [] } = (listing.response.body ?? {}) as {
    keys?: { name: string; provider_id: number; attributes?: Body }[];
    clients?: string[];
  };
  const smallest = attributesOf({ type: 'raw_data', bits: 8 });
  return [
    ...keys.map(({ name, provider_id, attributes }) =>
      stocked(
        name,
        listing.auth,
        provider_id,
        attributes,
        provider_id === 1 ? dataFor(attributes, ring) : undefined,
      ),
    ),
    ...clients.map((application) => stocked('key', { type: 'direct', application }, 1, smallest)),
  ];
}

export function stockFor(testCase: Case, exchanges: readonly Exchange[], ring: KeyRing): StockedKey[] {
  try {
    const keys = [
      ...(testCase.certify?.invented === undefined ? listedKeys(exchanges, ring) : []),
      ...exchanges.flatMap((exchange) => namedKey(testCase, exchange, ring)),
    ];
    const identity = ({ name, owner, provider }: StockedKey): string =>
      JSON.stringify([name, owner, provider]);
    return keys.filter(
      (key, index) => keys.findIndex((other) => identity(other) === identity(key)) === index,
    );
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
    throw new UserError(`${testCase.origin}: the key in certify is not valid: ${error.message}.`);
  }
}
