// Where a client has no excuse. When in doubt, these say no, and the client may then refuse.
import type { Body, Value } from '@parsec-conformance/codec';
import {
  aeadOf,
  type Attributes,
  describesAKey,
  hashOf,
  keySizesOf,
  macOf,
  suits,
} from './algorithm-rules.js';
import { byteCount, resized } from './filler.js';
import { allowedLength, allows, argumentLengths, maxPayloadBytes, resultLengths } from './lengths.js';
import { type Call, type Side, sides } from './model.js';
import { bodyField, chosen, type Field, fieldsIn, withValue } from './shapes.js';

const maxNameBytes = 16_384;
const lengthRules = { arguments: argumentLengths, result: resultLengths };

function textAndBytes(call: Call, side: Side): Field[] {
  // A list holds no bytes, and can be long.
  if (side === 'result' && call.operation.startsWith('List')) return [];
  return fieldsIn(bodyField(call, side)).filter(
    ({ shape }) => shape.kind === 'bytes' || shape.kind === 'string',
  );
}

function hasValidLengths(call: Call, side: Side): boolean {
  const rules = lengthRules[side](call);
  let total = 0;
  for (const { name, shape, value } of textAndBytes(call, side)) {
    const length = shape.kind === 'bytes' ? byteCount(value as string) : Buffer.byteLength(value as string);
    const nameLengths = { min: name === 'attesting_key_name' ? 0 : 1, max: maxNameBytes };
    if (!allows(shape.kind === 'bytes' ? rules[name] : nameLengths, length)) return false;
    total += length;
  }
  return total <= maxPayloadBytes;
}

const isPoint = (peerKey: string): boolean => byteCount(peerKey) % 2 === 1;

/** Filler is a valid key only of a type whose bytes have no structure. A client may check the others. */
function isImportable(attributes: Attributes): boolean {
  const { key_type, key_bits, key_policy } = attributes;
  if (/^(rsa|ecc|dh)_|^des$/.test(chosen(key_type)[0])) return false;
  return key_bits === 0 ? suits(key_type, key_policy.key_algorithm) : describesAKey(attributes);
}

function hasValidChoices({ operation, arguments: values }: Call): boolean {
  const { alg } = values;
  const attributes = values['attributes'] as Attributes;
  switch (operation) {
    case 'PsaGenerateKey':
      return describesAKey(attributes) && !chosen(attributes.key_type)[0].endsWith('public_key');
    case 'CanDoCrypto':
      return describesAKey(attributes);
    case 'PsaImportKey':
      return isImportable(attributes);
    case 'PsaSignHash':
    case 'PsaVerifyHash':
      return hashOf(alg) !== 'ANY';
    case 'PsaSignMessage':
    case 'PsaVerifyMessage':
      return (hashOf(alg) ?? 'ANY') !== 'ANY';
    case 'PsaAeadEncrypt':
    case 'PsaAeadDecrypt':
      return aeadOf(alg).isValid;
    case 'PsaMacCompute':
    case 'PsaMacVerify':
      return macOf(alg).isValid;
    case 'PsaRawKeyAgreement':
      return !isPoint(values['peer_key'] as string) || (values['peer_key'] as string).startsWith('04');
    case 'PsaGenerateRandom':
      return allows({ min: 1, max: maxPayloadBytes }, Number(values['size']));
    case 'ListOpcodes':
      return (values['provider_id'] as number) <= 5;
    default:
      return true;
  }
}

/** Whether some service could carry the call out, so that a client has to send it. */
export function mustBeSent(call: Call): boolean {
  return hasValidChoices(call) && hasValidLengths(call, 'arguments');
}

function isPlausibleKey({ name, provider_id, attributes }: Body): boolean {
  const { key_type, key_bits } = attributes as Attributes;
  // A key that was imported without a size may be listed without one.
  const sized = { ...(attributes as Attributes), key_bits: key_bits || (keySizesOf(key_type)?.[0] ?? 8) };
  return name !== '' && allows({ min: 1, max: 5 }, provider_id as number) && describesAKey(sized);
}

/** Whether some service could answer the call with this result, so that a client has to return it. */
export function mustBeReturned(call: Call): boolean {
  const [first, second] = Object.values(call.result);
  const items = first as Body[];
  const fitsAByte = (value: Value | undefined): boolean => (value as number) <= 255;
  switch (call.operation) {
    case 'Ping':
      return first !== 0 && fitsAByte(first) && fitsAByte(second);
    case 'ListProviders':
      return items.at(-1)?.['id'] === 0 && items.every(({ id }) => fitsAByte(id));
    case 'ListAuthenticators':
      return items.length > 0 && items.every(({ id }) => id !== 0 && fitsAByte(id));
    case 'ListOpcodes':
      return (first as number[]).every((opcode) => opcode >= 1 && opcode <= 0xffff);
    case 'ListKeys':
      return items.every(isPlausibleKey);
    case 'ListClients':
      return !(first as string[]).includes('');
    default:
      return mustBeSent(call) && hasValidLengths(call, 'result');
  }
}

/** False for a list that names one key, provider or authenticator twice: nothing says what a client owes then. */
export function isDecidable({ operation, result }: Call): boolean {
  if (!['ListKeys', 'ListProviders', 'ListAuthenticators'].includes(operation)) return true;
  const items = Object.values(result)[0] as Body[];
  const names = items.map(({ id, provider_id, name }) => JSON.stringify([id, provider_id, name]));
  const uuids = items.flatMap(({ uuid }) => uuid ?? []);
  return new Set(names).size === items.length && new Set(uuids).size === uuids.length;
}

/** The call with each byte string, other than the one named `kept`, brought to a length that is valid. */
export function fitted(call: Call, kept?: Field['path']): Call {
  let fit = call;
  for (const side of sides) {
    const rules = lengthRules[side](fit);
    for (const { path, name, shape, value } of textAndBytes(fit, side)) {
      const [lengths, hex] = [rules[name], value as string];
      if (shape.kind !== 'bytes' || !lengths || path.join() === kept?.join()) continue;
      let bytes = allows(lengths, byteCount(hex))
        ? hex
        : resized(name, hex, allowedLength(lengths, byteCount(hex)));
      if (name === 'peer_key' && isPoint(bytes)) bytes = `04${bytes.slice(2)}`;
      if (bytes !== hex) fit = withValue(fit, path, bytes);
    }
  }
  return fit;
}
