// Turns a case into the requests to send, and the service to send them to.
import type { Case, CaseCredentials, Step } from '@parsec-conformance/cases';
import {
  authTypes,
  type Body,
  discoveryOperations,
  isCore,
  type OperationName,
  statuses,
} from '@parsec-conformance/codec';
import { type CaseVerdict, notCertifiable } from './certificate.js';
import type { Deployment, ProviderId } from './deployment.js';
import type { CaseExchange } from './exchange.js';
import type { FixtureKeys } from './fixture-keys.js';
import { type RequiredKey, requiredKeys } from './required-keys.js';
import type { Capabilities } from './capabilities.js';

/** One path through a case. A case that lets the client choose has one for each choice. */
export interface Replay {
  testCase: Case;
  deployment: Deployment;
  keys: RequiredKey[];
  exchanges: CaseExchange[];
  /** What is known before anything is sent. */
  verdicts: CaseVerdict[];
}

const providerNames: Record<number, string | undefined> = {
  1: 'Mbed Crypto',
  2: 'PKCS11',
  3: 'TPM',
  4: 'Trusted Service',
  5: 'CryptoAuthLib',
};

// The on-disk store keeps a name in base64, as a file's name.
const maxNameBytesOnDisk = 189;

function choose<T>(choices: readonly T[], index: number): T {
  return (choices[index] ?? choices[0]) as T;
}

function exchangesOf({ discovery, steps }: Case, choice: number): CaseExchange[] {
  const defaults = { header: {}, isTruncatedOrPadded: false, isUndeployable: false };
  const ofStep = ({ call, reading, request, response, delivery, outcome }: Step): CaseExchange => ({
    ...defaults,
    operation: call.operation,
    provider: choose(request.provider, choice),
    auth: choose(request.auth, choice),
    body: choose(request.body, choice),
    header: request.header,
    response,
    outcome,
    isTruncatedOrPadded: delivery.cut_at !== undefined || delivery.padding !== undefined,
    // A client whose write fails may never see such a refusal, but the service has to send it.
    ...(reading?.stop_at !== undefined &&
      delivery.cut_at === undefined &&
      response.status !== 0 && { refusedAt: reading.stop_at, outcome: [{ status: response.status }] }),
  });
  const sent = steps.filter(({ request }) => request.sent !== 'never').map(ofStep);
  const asked = discoveryOperations.flatMap((operation): CaseExchange[] => {
    const response = discovery[operation];
    const provider_id = sent.find(({ provider }) => provider !== 0)?.provider ?? 1;
    const body: Body = operation === 'ListOpcodes' ? { provider_id } : {};
    const request = { operation, provider: 0, auth: { type: 'none' }, body } as const;
    return response ? [{ ...defaults, ...request, response, outcome: [{ error: 'any' }] }] : [];
  });
  return [...asked, ...sent];
}

function listedIds({ operation, response }: CaseExchange, listing: OperationName): number[] {
  const [items = []] = operation === listing ? Object.values(response.body ?? {}) : [];
  return (items as { id: number }[]).map(({ id }) => id);
}

/** Substitutes Mbed Crypto and direct authentication for what cannot run here, and reports each substitution. */
function substituteMissingParts(exchange: CaseExchange, capabilities: Capabilities): CaseVerdict[] {
  const lacksProvider = (id: number): boolean =>
    providerNames[id] !== undefined && !capabilities.opcodes.has(id);
  const lacksAuth = (code: number): boolean =>
    code === authTypes.jwt_svid || (code === authTypes.unix_peer && !capabilities.hasUnixPeer);
  const { operation, provider, auth, response } = exchange;
  const authenticators = listedIds(exchange, 'ListAuthenticators');
  const providers = listedIds(exchange, 'ListProviders').filter(lacksProvider);
  const missing: string[] = [];
  if (authenticators.some(lacksAuth)) missing.push('an authenticator that it lists');
  if (authenticators.length > 1) missing.push('a service with several authenticators');
  exchange.isUndeployable = missing.length + providers.length > 0;

  if (!isCore(operation) && lacksProvider(provider) && response.status !== statuses.ProviderNotRegistered) {
    providers.push(provider);
    exchange.provider = 1;
  }
  if (lacksAuth(authTypes[auth.type])) {
    missing.push(`the ${auth.type} authenticator`);
    exchange.auth = { type: 'direct', application: 'stand-in' };
  }
  missing.push(...providers.map((id) => `the ${providerNames[id]} provider`));
  return missing.map((part) => notCertifiable('missing_part', `It needs ${part}.`));
}

/** A service has one authenticator, so the first kind of credentials stands in for any other. */
function substituteOtherAuthenticators(exchanges: CaseExchange[]): CaseVerdict[] {
  const [first, ...later] = exchanges.filter(({ auth }) => auth.type !== 'none');
  return later.flatMap((exchange) => {
    if (!first || exchange.auth.type === first.auth.type) return [];
    exchange.auth = first.auth;
    return notCertifiable('missing_part', 'It needs a service with several authenticators.');
  });
}

function deploymentFor(
  exchanges: CaseExchange[],
  keys: RequiredKey[],
  capabilities: Capabilities,
): Deployment {
  const addressed = exchanges
    .filter(({ response }) => response.status !== statuses.ProviderNotRegistered)
    .map(({ operation, provider, body }) => (isCore(operation) ? Number(body['provider_id']) : provider));
  const providers = [
    ...exchanges.flatMap((exchange) => listedIds(exchange, 'ListProviders')),
    ...addressed,
    ...keys.map(({ provider }) => provider),
  ].filter((id): id is ProviderId => capabilities.opcodes.has(id));
  const [authType] = [
    ...exchanges.map(({ auth }) => authTypes[auth.type]).filter((code) => code !== authTypes.none),
    ...exchanges.flatMap((exchange) => listedIds(exchange, 'ListAuthenticators')),
  ];
  const nameOf = (owner: CaseCredentials): string => (owner.type === 'direct' ? owner.application : '');
  const names = [...keys.flatMap(({ name, owner }) => [name, nameOf(owner)]), ...newKeyNames(exchanges)];
  return {
    providers: providers.length > 0 ? [...new Set(providers)] : [1],
    authenticator:
      authType === authTypes.unix_peer && capabilities.hasUnixPeer ? 'UnixPeerCredentials' : 'Direct',
    manager: names.some((name) => Buffer.byteLength(name) > maxNameBytesOnDisk) ? 'SQLite' : 'OnDisk',
    allowsDeprecated: exchanges.every(({ response }) => response.status !== statuses.DeprecatedPrimitive),
  };
}

function newKeyNames(exchanges: CaseExchange[]): string[] {
  return exchanges.flatMap(({ body }) => ('attributes' in body ? ((body['key_name'] ?? []) as string) : []));
}

export function planReplays(testCase: Case, capabilities: Capabilities, fixtureKeys: FixtureKeys): Replay[] {
  const requests = testCase.steps.map(({ request }) => request);
  const choices = requests.flatMap(({ provider, auth, body }) => [provider.length, auth.length, body.length]);
  const unsent = testCase.steps
    .filter(({ request }) => request.sent === 'never')
    .map(({ service }) =>
      notCertifiable(
        'no_request',
        service ? 'There is no service during a call.' : 'The client has to refuse the call itself.',
      ),
    );

  return Array.from({ length: Math.max(1, ...choices) }, (_, choice) => {
    const exchanges = exchangesOf(testCase, choice);
    const verdicts = [
      ...unsent,
      ...exchanges.flatMap((exchange) => substituteMissingParts(exchange, capabilities)),
      ...substituteOtherAuthenticators(exchanges),
    ];
    const keys = requiredKeys(testCase, exchanges, fixtureKeys);
    for (const key of keys.filter(
      ({ provider }) => providerNames[provider] && !capabilities.opcodes.has(provider),
    )) {
      verdicts.push(notCertifiable('missing_part', `It needs the ${providerNames[key.provider]} provider.`));
      for (const exchange of exchanges) exchange.isUndeployable ||= exchange.operation === 'ListKeys';
      keys.splice(keys.indexOf(key), 1);
    }
    return { testCase, deployment: deploymentFor(exchanges, keys, capabilities), keys, exchanges, verdicts };
  });
}
