// Bugs to plant in the Node client. Each wraps methods of its class, and gets state of its own for each client.
import { ArgumentError, ProtocolError, ServiceError } from 'parsec-node-client';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const refuse = () => Promise.reject(new ArgumentError('Planted.'));

const argument =
  (index, change) =>
  ({ call, args }) =>
    call(...args.with(index, change(args[index])));
const result =
  (change) =>
  async ({ call, args }) =>
    change(await call(...args));
const refuses =
  (test) =>
  ({ call, args, state }) =>
    test(args, state) ? refuse() : call(...args);
const onStatus =
  (status, handle, provider) =>
  ({ call, args, client, state }) =>
    call(...args).catch((error) => {
      if (error.status !== status || (provider ?? client.provider) !== client.provider) throw error;
      return handle({ error, state, args });
    });
const cached =
  (keyOf) =>
  async ({ call, args, state }) => {
    const key = keyOf(args);
    if (!state.has(key)) state.set(key, await call(...args));
    return state.get(key);
  };
const remember =
  (keyOf) =>
  async ({ call, args, state }) => {
    const value = await call(...args);
    state.set(keyOf(args), true);
    return value;
  };
const fail = (error) => {
  throw error;
};
const withoutRepeats = (list, keyOf) => [...new Map(list.map((item) => [keyOf(item), item])).values()];
const sharedCache = new Map();

/** For each bug, the methods that it wraps. `null` leaves a method as it is, but says that the bug needs it. */
export const bugs = {
  'a signature loses its leading zero': { signMessage: result((s) => (s[0] === 0 ? s.subarray(1) : s)) },
  'a public key is cut at 512 bytes': { exportPublicKey: result((key) => key.subarray(0, 512)) },
  'a plaintext loses its trailing zero': {
    aeadDecrypt: result((p) => (p.at(-1) === 0 ? p.subarray(0, -1) : p)),
  },
  'a plaintext is unpadded twice': { cipherDecrypt: result((p) => (p.at(-1) === 1 ? p.subarray(0, -1) : p)) },
  'a P-521 secret loses its leading zero': {
    rawKeyAgreement: result((s) => (s.length === 66 && s[0] === 0 ? s.subarray(1) : s)),
  },
  'a MAC with its top bit set gains a sign byte': {
    macCompute: result((mac) => (mac[0] === 0x80 ? Buffer.concat([Buffer.of(0), mac]) : mac)),
  },
  'a key of exactly 2048 bytes is an error': {
    exportKey: result((key) => (key.length === 2048 ? fail(new ProtocolError('Planted.')) : key)),
  },
  'an imported key loses its line end': {
    importKey: argument(2, (data) => (data.at(-1) === 0x0a ? data.subarray(0, -1) : data)),
  },
  'a message is cut at 32767 bytes': { verifyMessage: argument(2, (message) => message.subarray(0, 32767)) },
  'a full last block of 4096 bytes is dropped': {
    cipherEncrypt: argument(2, (p) => (p.length > 0 && p.length % 4096 === 0 ? p.subarray(0, -4096) : p)),
  },
  'a label is cut at 255 bytes': {
    asymmetricDecrypt: argument(3, (options) => ({ salt: options.salt?.subarray(0, 255) })),
  },
  'a signature of 512 bytes is refused': {
    verifyHash: refuses(([, , , signature]) => signature.length >= 512),
  },
  'a raw signature that starts like DER is refused': {
    verifyHash: refuses(([, , , signature]) => signature.length === 64 && signature[0] === 0x30),
  },
  'an all-zero nonce is refused': {
    aeadEncrypt: refuses(([, , , { nonce }]) => nonce.every((byte) => byte === 0)),
  },
  'a size of 1024 is off by one': { generateRandom: argument(0, (size) => (size === 1024n ? 1023n : size)) },
  'a new key’s name is trimmed': { generateKey: argument(0, (name) => name.trim()) },
  'a signing key’s name is normalised': { signHash: argument(0, (name) => name.normalize()) },
  'a client’s name is put in lower case': { deleteClient: argument(0, (name) => name.toLowerCase()) },
  'a name with a colon is split': { macVerify: argument(0, (name) => name.split(':').at(-1)) },
  'a name of more than 64 bytes is refused': { attestKey: refuses(([name]) => Buffer.byteLength(name) > 64) },
  'the list of keys stops at 100': { listKeys: result((keys) => keys.slice(0, 100)) },
  'keys whose names start with a dot are hidden': {
    listKeys: result((keys) => keys.filter(({ name }) => name[0] !== '.')),
  },
  'clients that differ in case are merged': {
    listClients: result((all) => withoutRepeats(all, (one) => one.toLowerCase())),
  },
  'five providers or more are sorted': {
    listProviders: result((all) => (all.length > 4 ? all.toSorted((a, b) => b.id - a.id) : all)),
  },
  'export with derive adds copy': {
    importKey: argument(1, (key) =>
      key.usage.includes('EXPORT') && key.usage.includes('DERIVE')
        ? { ...key, usage: [...key.usage, 'COPY'] }
        : key,
    ),
  },
  'PSS with SHA3-384 becomes SHA-384': {
    verifyMessage: argument(1, (alg) =>
      alg.name === 'RSA_PSS' && alg.hash === 'SHA3_384' ? { ...alg, hash: 'SHA_384' } : alg,
    ),
  },
  'a size of 521 bits is rounded up': {
    canDoCrypto: argument(1, (key) => (key.bits === 521 ? { ...key, bits: 528 } : key)),
  },
  'a CCM tag of 10 bytes is refused': {
    aeadDecrypt: refuses(([, { name, tagLength }]) => name === 'CCM' && tagLength === 10),
  },
  'a storage failure counts as destroyed': { destroyKey: onStatus(1146, () => undefined) },
  'an existing key counts as imported by the TPM': { importKey: onStatus(1139, () => undefined, 3) },
  'a refused comparison counts as a match': { hashCompare: onStatus(1138, () => undefined) },
  'provider 4 hides a lack of entropy': {
    generateKey: onStatus(1148, () => fail(new ServiceError(1132)), 4),
  },
  'a key store error gives an empty list': { listKeys: onStatus(14, () => []) },
  'public keys are cached by name': { exportPublicKey: cached(([name]) => name) },
  'keys are cached for the whole process': {
    exportKey: (context) => cached(([name]) => name)({ ...context, state: sharedCache }),
  },
  'a valid hash is cached without its signature': {
    verifyHash: cached(([name, , hash]) => name + hex(hash)),
  },
  'hashes are cached without their algorithm': { hashCompute: cached(([, input]) => hex(input)) },
  'capabilities are cached without the policy': {
    canDoCrypto: cached(([check, { type, bits }]) => check + type + bits),
  },
  'opcodes are cached': { listOpcodes: cached(([{ provider }]) => provider) },
  'a destroyed name stays gone after an import': {
    destroyKey: remember(([name]) => name),
    importKey: null,
    signHash: refuses(([name], state) => state.has(name)),
  },
  'a missing key is remembered': {
    asymmetricEncrypt: (context) =>
      context.state.get(context.args[0]) ??
      onStatus(1140, ({ error, state, args }) => state.set(args[0], Promise.reject(error)).get(args[0]))(
        context,
      ),
  },
  'a nonce that encrypted cannot decrypt': {
    aeadEncrypt: remember(([, , , { nonce }]) => hex(nonce)),
    aeadDecrypt: refuses(([, , , { nonce }], state) => state.has(hex(nonce))),
  },
  'a hardware failure switches to Mbed Crypto': {
    signHash: onStatus(1147, ({ error, state }) => state.set('provider', 1) && fail(error)),
    generateRandom: ({ call, args, state }) => call(args[0], { provider: state.get('provider') }),
  },
  'additional data is kept from the last call': {
    aeadEncrypt: ({ call, args, state }) => {
      state.set('data', args[3].additionalData ?? state.get('data'));
      return call(...args.with(3, { ...args[3], additionalData: state.get('data') }));
    },
  },
  'a broken reply spoils the client': {
    macCompute: ({ call, args, state }) =>
      state.has('broken')
        ? refuse()
        : call(...args).catch(
            (error) => (error instanceof ProtocolError && state.set('broken', true), fail(error)),
          ),
  },
  'the 256th call fails': {
    generateRandom: refuses(
      (_, state) => state.set('calls', (state.get('calls') ?? 0) + 1).get('calls') === 256,
    ),
  },
};
