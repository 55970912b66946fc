// Follows which keys exist, keeps their material the same on both sides, and cross-checks random results.
import type { Auth, Body, OperationName } from '@parsec-conformance/codec';
import { expect } from 'vitest';
import { privateHalfOf } from './sample-keys.js';
import { acceptedRequest, frameOf, type Replies, sides, type Twin } from './twin.js';

export interface ModelKey {
  auth: Auth;
  name: string;
  attributes: Body;
  data: Buffer;
}

const ownerOf = (auth: Auth) =>
  auth.type === 'unix_peer' ? String(auth.uid) : auth.type === 'direct' && auth.application;
const everyUse = { encrypt: true, decrypt: true, sign_hash: true, verify_hash: true };

export class Model {
  /** The newest first. */
  keys: ModelKey[] = [];

  constructor(
    readonly twin: Twin,
    private readonly admin: Auth,
  ) {}

  /** Sends any bytes to both sides. What they turn out to ask is read back from them, since they may be damaged. */
  async send(request: Buffer) {
    const replies = await this.twin.send(request);
    const { status } = replies.service.header;
    const { operation } = replies.service;
    // A destruction that ends in PsaErrorNotSupported may have happened all the same.
    if (status !== 0 && !(operation === 'PsaDestroyKey' && status === 1134)) return;
    const { auth, body } = acceptedRequest(request) as { auth: Auth; body?: Body };
    const name = body?.key_name as string;
    const key = this.keys.find((known) => ownerOf(known.auth) === ownerOf(auth) && known.name === name);
    if (operation === 'PsaGenerateKey') await this.#shareGeneratedKey(auth, body!);
    if (operation === 'PsaImportKey')
      this.keys.unshift({
        auth,
        name,
        attributes: body!.attributes as Body,
        data: Buffer.from(body!.data as string, 'hex'),
      });
    if (operation === 'PsaDestroyKey' && replies.service.header.provider === 1)
      this.keys = this.keys.filter((known) => known !== key);
    if (operation === 'DeleteClient')
      this.keys = this.keys.filter((known) => ownerOf(known.auth) !== body!.client);
    if (operation === 'PsaSignHash') await this.#crossVerify(key!, body!, replies);
    if (operation === 'PsaAsymmetricEncrypt') await this.#crossDecrypt(key!, body!, replies);
  }

  /** Calls both sides with a twin of the key that may do everything, if its private half is known. */
  async withWitness(key: ModelKey, policy: object, operation: OperationName, bodies: object[]) {
    const [type, parameters] = Object.entries(key.attributes.key_type!)[0]!;
    const data = type.endsWith('_public_key') ? privateHalfOf(key.data) : key.data;
    const attributes = {
      key_type: { [type.replace('_public_key', '_key_pair')]: parameters },
      key_policy: { key_usage_flags: everyUse, key_algorithm: policy },
    };
    const call = (name: OperationName, body: object) =>
      this.twin.send(frameOf(this.admin, name, { ...body, key_name: 'witness' }));
    if (!data || (await call('PsaImportKey', { attributes, data })).service.header.status !== 0) return [];
    const replies: Replies[] = [];
    for (const body of bodies) replies.push(await call(operation, body));
    await call('PsaDestroyKey', {});
    return replies;
  }

  /** Compares the keys that are left. */
  async finish(authOf: (application: string) => Auth) {
    const { service } = await this.twin.send(frameOf(this.admin, 'ListClients', {}));
    for (const client of service.body!.clients as string[])
      await this.twin.send(frameOf(authOf(client), 'ListKeys', {}));
  }

  async clear() {
    this.keys = [];
    for (const side of sides) {
      const { body } = await this.twin.sendTo(side, frameOf(this.admin, 'ListClients', {}));
      for (const client of body!.clients as string[])
        await this.twin.sendTo(side, frameOf(this.admin, 'DeleteClient', { client }));
    }
  }

  /** One side keeps the key that it made and the other imports it, so every later result can be compared. */
  async #shareGeneratedKey(auth: Auth, body: Body) {
    const [key_name, attributes] = [body.key_name as string, body.attributes as Body];
    await this.twin.send(frameOf(auth, 'ListKeys', {}));
    const exported = await this.twin.sendTo('simulator', frameOf(auth, 'PsaExportKey', { key_name }));
    const usesSimulatorKey = exported.body !== undefined && this.keys.length % 2 === 0;
    const data = usesSimulatorKey
      ? Buffer.from(exported.body!.data as string, 'hex')
      : this.twin.newestServiceKey();
    const importer = usesSimulatorKey ? 'service' : 'simulator';
    await this.twin.sendTo(importer, frameOf(auth, 'PsaDestroyKey', { key_name }));
    const { header } = await this.twin.sendTo(
      importer,
      frameOf(auth, 'PsaImportKey', { key_name, attributes, data }),
    );
    expect(header.status, `The ${importer} imports ${data.toString('hex')}, which the other generated`).toBe(
      0,
    );
    this.keys.unshift({ auth, name: key_name, attributes, data });
  }

  async #crossVerify(key: ModelKey, body: Body, made: Replies) {
    const bodies = sides.map((side) => ({ ...body, ...made[side].body }));
    const checks = await this.withWitness(key, { asymmetric_signature: body.alg }, 'PsaVerifyHash', bodies);
    expect(
      checks.map(({ service }) => service.header.status),
      "Each side's signature verifies",
    ).toEqual([0, 0]);
  }

  async #crossDecrypt(key: ModelKey, { plaintext, ...body }: Body, made: Replies) {
    const bodies = sides.map((side) => ({ ...body, ...made[side].body }));
    const checks = await this.withWitness(
      key,
      { asymmetric_encryption: body.alg },
      'PsaAsymmetricDecrypt',
      bodies,
    );
    const [ofService, ofSimulator] = checks.map(({ service }) => service.body?.plaintext);
    // A key pair with edited bytes may decrypt neither.
    if (ofService === plaintext) expect(ofSimulator, "The simulator's ciphertext decrypts").toBe(plaintext);
  }
}
