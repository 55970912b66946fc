// Turns a step into bytes, with the help of the keys that exist by then.
import { randomBytes } from 'node:crypto';
import {
  type Auth,
  type Body,
  decodeFrame,
  encodeFrame,
  type OperationName,
} from '@parsec-conformance/codec';
import type { Model, ModelKey } from './model.js';
import { sampleKey } from './sample-keys.js';
import type { Importing, Step, Use } from './steps.js';
import { frameOf } from './twin.js';
import { applyEdit, hashLengths } from './values.js';

type Call = [operation: OperationName, body: object];

const absentKey = {
  name: 'absent',
  attributes: {
    key_type: { aes: {} },
    key_policy: { key_algorithm: { aead: { aead_with_default_length_tag: 'GCM' } } },
  },
  data: Buffer.alloc(16),
};

function importCall({ name, attributes, omitsBits, sample, edit }: Importing): Call {
  const data = applyEdit(sampleKey(attributes.key_type, attributes.key_bits, sample), edit);
  return [
    'PsaImportKey',
    { key_name: name, attributes: { ...attributes, ...(omitsBits && { key_bits: 0 }) }, data },
  ];
}

/** The forward call, or the reverse one with what a witness key made on one of the sides. */
async function pairedCall(
  model: Model,
  key: ModelKey,
  use: Use,
  policy: object,
  [forward, body]: Call,
  reverse: OperationName,
): Promise<Call> {
  if (!use.isReverse) return [forward, body];
  const [made] = await model.withWitness(key, policy, forward, [body]);
  const output = Object.values(made?.[use.sample % 2 ? 'service' : 'simulator'].body ?? {})[0];
  const input = applyEdit(
    output === undefined ? randomBytes(128) : Buffer.from(output as string, 'hex'),
    use.edit,
  );
  if (reverse === 'PsaVerifyHash') return [reverse, { ...body, signature: input }];
  const rest = Object.entries(body).filter(([field]) => field !== 'plaintext');
  return [reverse, { ...Object.fromEntries(rest), ciphertext: input }];
}

/** An algorithm, in JSON, that a policy could be taken to allow as well. */
function relatedAlgorithm(json: string) {
  return json
    .replace('deterministic_ecdsa', 'ecdsa')
    .replace(/"tag_length":(\d+)/, (_, length) => `"tag_length":${length % 64}`)
    .replace(
      /"aead_with_shortened_tag":\{"aead_alg":("\w+"),"tag_length":16\}/,
      '"aead_with_default_length_tag":$1',
    );
}

async function useCall(model: Model, key: ModelKey, use: Use): Promise<Call> {
  const key_name = key.name;
  if (typeof use.other === 'string') return [use.other as OperationName, { key_name }];
  const algorithm = JSON.stringify(use.other ?? (key.attributes.key_policy as Body).key_algorithm);
  const concrete = algorithm.replace('"ANY"', `"${use.hash}"`);
  const policy = JSON.parse(use.sample % 3 === 2 ? relatedAlgorithm(concrete) : concrete);
  const [category, alg] = Object.entries(policy)[0] as [string, Body];
  const paired = (call: Call, reverse: OperationName) => pairedCall(model, key, use, policy, call, reverse);
  switch (category) {
    case 'asymmetric_signature': {
      const length = use.hasHashLength && hashLengths[(Object.values(alg)[0] as Body).hash_alg as string];
      const hash = length ? Buffer.alloc(length, `${use.text}00`, 'hex') : use.text;
      return paired(['PsaSignHash', { key_name, alg, hash }], 'PsaVerifyHash');
    }
    case 'asymmetric_encryption':
      return paired(
        ['PsaAsymmetricEncrypt', { key_name, alg, plaintext: use.text, salt: use.extra }],
        'PsaAsymmetricDecrypt',
      );
    case 'aead': {
      const body = { key_name, alg, plaintext: use.text, nonce: use.nonce, additional_data: use.extra };
      return paired(['PsaAeadEncrypt', body], 'PsaAeadDecrypt');
    }
    case 'key_agreement': {
      const curve = Object.values(key.attributes.key_type!)[0];
      const bits =
        (key.attributes.key_bits as number) || ({ 66: 521 }[key.data.length] ?? 8 * key.data.length);
      const peer_key = applyEdit(sampleKey({ ecc_public_key: curve }, bits, use.sample), use.edit);
      return ['PsaRawKeyAgreement', { private_key_name: key_name, alg: alg.raw ?? 'ECDH', peer_key }];
    }
    default:
      return [use.isReverse ? 'PsaExportKey' : 'PsaExportPublicKey', { key_name }];
  }
}

async function frameOfAction(model: Model, auth: Auth, action: Step['action']) {
  switch (action.kind) {
    case 'request':
      return frameOf(auth, action.operation, action.body);
    case 'import':
      return frameOf(auth, ...importCall(action));
    case 'compare hash': {
      const body = { alg: action.alg, input: action.input };
      const { service } = await model.twin.send(frameOf(auth, 'PsaHashCompute', body));
      const hash = applyEdit(Buffer.from((service.body?.hash as string) ?? '', 'hex'), action.edit);
      return frameOf(auth, 'PsaHashCompare', { ...body, hash });
    }
    case 'use': {
      const key = model.keys[action.key % model.keys.length] ?? { ...absentKey, auth };
      return frameOf(action.asStranger ? auth : key.auth, ...(await useCall(model, key, action)));
    }
  }
}

function damaged(bytes: Buffer, damage: Step['damage']) {
  if (!damage) return bytes;
  if ('frame' in damage) return applyEdit(bytes, damage.frame);
  const frame = decodeFrame(bytes, 'request');
  const { opcode, provider, auth_type } = frame.header;
  const changes = Object.entries('header' in damage ? damage.header : {}).filter(
    ([, value]) => value !== undefined,
  );
  const body = 'body' in damage ? applyEdit(frame.body, damage.body) : frame.body;
  return encodeFrame({
    header: { opcode, provider, auth_type, ...Object.fromEntries(changes) },
    body: Buffer.concat([body, Buffer.from('moreBody' in damage ? damage.moreBody : '', 'hex')]),
    auth: 'auth' in damage ? applyEdit(frame.auth, damage.auth) : frame.auth,
  });
}

export async function play(model: Model, steps: readonly Step[], authOf: (application: string) => Auth) {
  await model.clear();
  for (const { application, action, damage } of steps)
    await model.send(damaged(await frameOfAction(model, authOf(application), action), damage));
  await model.finish(authOf);
}
