// Turns a case into the requests to send, and the service to send them to.
import type { Case, Credentials, ExpectedOutcome, Response, Step } from 'parsec-conformance/cases';
import {
  authTypes,
  type Body,
  discoveryOperations,
  type HeaderInput,
  isCore,
  type OperationName,
  statuses,
} from 'parsec-conformance/codec';
import { type Finding, notCertifiable } from './certificate.js';
import type { Request } from './connection.js';
import type { Deployment, ProviderId } from './deployment.js';
import type { KeyRing } from './key-ring.js';
import { type StockedKey, stockFor } from './stock.js';
import type { Survey } from './survey.js';

export interface Exchange extends Request {
  header: HeaderInput;
  response: Response;
  outcome: ExpectedOutcome[];
  /** The reply is cut short or padded. */
  isDamaged: boolean;
  /** The reply lists what cannot be deployed here, so only its status can be compared. */
  isUndeployable: boolean;
}

/** One way through a case. A case that lets the client choose has one for each choice. */
export interface Replay {
  testCase: Case;
  deployment: Deployment;
  keys: StockedKey[];
  exchanges: Exchange[];
  /** What is known before anything is sent. */
  findings: Finding[];
}

const providerNames: Record<number, string | undefined> = {
  1: 'Mbed Crypto',
  2: 'PKCS11',
  3: 'TPM',
  4: 'Trusted Service',
  5: 'CryptoAuthLib',
};

// The on-disk store keeps a name in base64, as a file's name.
const longestNameOnDisk = 189;

function choose<T>(choices: readonly T[], index: number): T {
  return (choices[index] ?? choices[0]) as T;
}

function exchangesOf({ discovery, steps }: Case, choice: number): Exchange[] {
  const usual = { header: {}, isDamaged: false, isUndeployable: false };
  const ofStep = ({ call, request, response, delivery, outcome }: Step): Exchange => ({
    ...usual,
    operation: call.operation,
    provider: choose(request.provider, choice),
    auth: choose(request.auth, choice),
    body: choose(request.body, choice),
    header: request.header,
    response,
    outcome,
    isDamaged: delivery.cut_at !== undefined || delivery.padding !== undefined,
  });
  const sent = steps.filter(({ request }) => request.sent !== 'never').map(ofStep);
  const asked = discoveryOperations.flatMap((operation): Exchange[] => {
    const response = discovery[operation];
    const provider_id = sent.find(({ provider }) => provider !== 0)?.provider ?? 1;
    const body: Body = operation === 'ListOpcodes' ? { provider_id } : {};
    const request = { operation, provider: 0, auth: { type: 'none' }, body } as const;
    return response ? [{ ...usual, ...request, response, outcome: [{ error: 'any' }] }] : [];
  });
  return [...asked, ...sent];
}

function listedIds({ operation, response }: Exchange, listing: OperationName): number[] {
  const [items = []] = operation === listing ? Object.values(response.body ?? {}) : [];
  return (items as { id: number }[]).map(({ id }) => id);
}

/** Puts Mbed Crypto and direct authentication in the place of what cannot run here, and says so. */
function useStandIns(exchange: Exchange, survey: Survey): Finding[] {
  const lacksProvider = (id: number): boolean => providerNames[id] !== undefined && !survey.opcodes.has(id);
  const lacksAuth = (code: number): boolean =>
    code === authTypes.jwt_svid || (code === authTypes.unix_peer && !survey.hasUnixPeer);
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

function deploymentFor(exchanges: Exchange[], keys: StockedKey[], survey: Survey): Deployment {
  const addressed = exchanges
    .filter(({ response }) => response.status !== statuses.ProviderNotRegistered)
    .map(({ operation, provider, body }) => (isCore(operation) ? Number(body['provider_id']) : provider));
  const providers = [
    ...exchanges.flatMap((exchange) => listedIds(exchange, 'ListProviders')),
    ...addressed,
    ...keys.map(({ provider }) => provider),
  ].filter((id): id is ProviderId => survey.opcodes.has(id));
  const [authType] = [
    ...exchanges.map(({ auth }) => authTypes[auth.type]).filter((code) => code !== authTypes.none),
    ...exchanges.flatMap((exchange) => listedIds(exchange, 'ListAuthenticators')),
  ];
  const nameOf = (owner: Credentials): string => (owner.type === 'direct' ? owner.application : '');
  const names = [...keys.flatMap(({ name, owner }) => [name, nameOf(owner)]), ...newKeyNames(exchanges)];
  return {
    providers: providers.length > 0 ? [...new Set(providers)] : [1],
    authenticator: authType === authTypes.unix_peer && survey.hasUnixPeer ? 'UnixPeerCredentials' : 'Direct',
    manager: names.some((name) => Buffer.byteLength(name) > longestNameOnDisk) ? 'SQLite' : 'OnDisk',
    allowsDeprecated: exchanges.every(({ response }) => response.status !== statuses.DeprecatedPrimitive),
  };
}

function newKeyNames(exchanges: Exchange[]): string[] {
  return exchanges.flatMap(({ body }) => ('attributes' in body ? ((body['key_name'] ?? []) as string) : []));
}

export function planReplays(testCase: Case, survey: Survey, ring: KeyRing): Replay[] {
  const requests = testCase.steps.map(({ request }) => request);
  const choices = requests.flatMap(({ provider, auth, body }) => [provider.length, auth.length, body.length]);
  const unsent = requests
    .filter(({ sent }) => sent === 'never')
    .map(() => notCertifiable('no_request', 'The client has to refuse the call itself.'));

  return Array.from({ length: Math.max(1, ...choices) }, (_, choice) => {
    const exchanges = exchangesOf(testCase, choice);
    const findings = [...unsent, ...exchanges.flatMap((exchange) => useStandIns(exchange, survey))];
    const keys = stockFor(testCase, exchanges, ring);
    for (const key of keys.filter(
      ({ provider }) => providerNames[provider] && !survey.opcodes.has(provider),
    )) {
      findings.push(notCertifiable('missing_part', `It needs the ${providerNames[key.provider]} provider.`));
      for (const exchange of exchanges) exchange.isUndeployable ||= exchange.operation === 'ListKeys';
      keys.splice(keys.indexOf(key), 1);
    }
    return { testCase, deployment: deploymentFor(exchanges, keys, survey), keys, exchanges, findings };
  });
}
