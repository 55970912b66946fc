// Whether a result in a case agrees with the one that the real service gave.
import {
  type Body,
  type Difference,
  differences,
  type OperationName,
  type Value,
} from '@parsec-conformance/codec';
import type { ServiceConnection, ServiceRequest } from './connection.js';

export interface Comparison {
  method: 'exact' | 'verified';
  differences: Difference[];
}

/** Says what is wrong with one result of a request whose result is random. */
type Verifier = (
  request: ServiceRequest,
  result: Body,
  connection: ServiceConnection,
) => Promise<string | undefined>;

const hasRequestedLength: Verifier = ({ body }, result) => {
  const length = (result['random_bytes'] as string).length / 2;
  return Promise.resolve(String(length) === body['size'] ? undefined : `${length} bytes`);
};

function verifiesBy(operation: OperationName): Verifier {
  return async (request, result, connection) => {
    const { header } = await connection.call({ ...request, operation, body: { ...request.body, ...result } });
    return header.status === 0 ? undefined : `a signature that ${operation} refuses`;
  };
}

function decryptsBy(operation: OperationName): Verifier {
  return async (request, result, connection) => {
    const { plaintext, ...rest } = request.body;
    const { body } = await connection.call({ ...request, operation, body: { ...rest, ...result } });
    return body?.['plaintext'] === plaintext ? undefined : `a ciphertext that ${operation} does not decrypt`;
  };
}

function verifierFor({ operation, body: { alg } }: ServiceRequest): Verifier | undefined {
  const isRandomSignature = ['ecdsa', 'ecdsa_any', 'rsa_pss'].some((name) => name in Object(alg));
  switch (operation) {
    case 'PsaGenerateRandom':
      return hasRequestedLength;
    case 'PsaSignHash':
      return isRandomSignature ? verifiesBy('PsaVerifyHash') : undefined;
    case 'PsaSignMessage':
      return isRandomSignature ? verifiesBy('PsaVerifyMessage') : undefined;
    case 'PsaAsymmetricEncrypt':
      return decryptsBy('PsaAsymmetricDecrypt');
    case 'PsaCipherEncrypt':
      return decryptsBy('PsaCipherDecrypt');
    default:
      return undefined;
  }
}

/** The part of a result that every build agrees on: descriptions, vendors and versions are each build's own. */
function identities(result: Body): Body {
  const identity = (item: Value): Value =>
    Object.fromEntries(Object.entries(item).filter(([field]) => field === 'id' || field === 'uuid'));
  return Object.fromEntries(
    Object.entries(result).map(([name, list]) => [name, (list as Value[]).map(identity)]),
  );
}

/** The service lists opcodes, keys and clients in no particular order. */
function sorted(result: Body): Body {
  const byText = (a: Value, b: Value): number => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1);
  const sort = (value: Value): Value => (Array.isArray(value) ? value.toSorted(byText) : value);
  return Object.fromEntries(Object.entries(result).map(([name, value]) => [name, sort(value)]));
}

export async function compareResults(
  request: ServiceRequest,
  expected: Body,
  actual: Body,
  connection: ServiceConnection,
): Promise<Comparison> {
  if (request.operation === 'ListProviders' || request.operation === 'ListAuthenticators')
    return { method: 'verified', differences: differences(identities(expected), identities(actual), 'body') };
  const verify = verifierFor(request);
  if (!verify) return { method: 'exact', differences: differences(sorted(expected), sorted(actual), 'body') };

  const inCase = await verify(request, expected, connection);
  const fromService = await verify(request, actual, connection);
  const valid = 'a valid result';
  const difference = { path: 'body', expected: inCase ?? valid, actual: fromService ?? valid };
  return { method: 'verified', differences: (inCase ?? fromService) ? [difference] : [] };
}
