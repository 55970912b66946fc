import { createHash, generateKeyPairSync, sign, verify } from 'node:crypto';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { startMock } from '@parsec-conformance/mock';
import { prepareService } from '@parsec-conformance/targets';
import {
  ecdsaSignatureFromDer,
  ecdsaSignatureToDer,
  exportPublicKeyObject,
  importKeyObject,
  ParsecClient,
} from 'parsec-node-client';
import { describe, expect, it, onTestFinished } from 'vitest';
import { repository, testFolder } from './helpers/cli.js';
import { blocksOf } from './helpers/manual.js';
import { coldBuildMs, skipsLiveTests } from './helpers/needs.js';

async function simulator() {
  const mock = await startMock({ simulate: true });
  onTestFinished(mock.close);
  return mock.endpoint;
}

async function service() {
  const running = await (await prepareService('1.5.0')).start({ authenticator: 'Direct' });
  onTestFinished(() => running.stop());
  return `unix:${running.socketPath}`;
}

for (const [start, skips] of [
  [simulator, false],
  [service, skipsLiveTests()],
] as const) {
  describe.skipIf(skips)(`the Node client against the ${start.name}`, { timeout: coldBuildMs }, () => {
    it.each(['docs/node-client.md', 'packages/client/README.md'])(
      'runs every example of %s',
      async (page) => {
        const [cwd, env] = [testFolder(), { PARSEC_SERVICE_ENDPOINT: await start() }];
        mkdirSync(join(cwd, 'node_modules'));
        symlinkSync(join(repository, 'packages/client'), join(cwd, 'node_modules/parsec-node-client'));
        for (const input of blocksOf(page, 'js'))
          await execa(process.execPath, ['--input-type=module'], { cwd, env, input });
        const client = await ParsecClient.connect({
          endpoint: env.PARSEC_SERVICE_ENDPOINT,
          application: 'invoices',
        });
        expect(await client.listKeys()).toMatchObject([{ name: 'signer' }]);
      },
    );

    it('imports KeyObjects that come back the same, and whose signatures verify both ways', async () => {
      const client = await ParsecClient.connect({ endpoint: await start(), application: 'keys' });
      const message = Buffer.from('total: 42');
      const hash = createHash('sha256').update(message).digest();
      for (const name of ['rsa', 'prime256v1', 'secp521r1', 'secp256k1', 'brainpoolP256r1']) {
        const isRsa = name === 'rsa';
        const { publicKey, privateKey } = isRsa
          ? generateKeyPairSync('rsa', { modulusLength: 2048 })
          : generateKeyPairSync('ec', { namedCurve: name });
        const algorithm = { name: isRsa ? 'RSA_PKCS1V15_SIGN' : 'ECDSA', hash: 'SHA_256' } as const;
        await importKeyObject(client, name, privateKey, { usage: ['SIGN_HASH'], algorithm });
        await importKeyObject(client, `${name} public`, publicKey, { usage: ['VERIFY_HASH'], algorithm });
        expect((await exportPublicKeyObject(client, name)).equals(publicKey), name).toBe(true);

        const ours = await client.signHash(name, algorithm, hash);
        expect(verify('sha256', message, publicKey, isRsa ? ours : ecdsaSignatureToDer(ours)), name).toBe(
          true,
        );
        const theirs = sign('sha256', message, privateKey);
        await client.verifyHash(
          `${name} public`,
          algorithm,
          hash,
          isRsa ? theirs : ecdsaSignatureFromDer(theirs, ours.length * 4),
        );
      }
      const { publicKey, privateKey } = generateKeyPairSync('x25519');
      await importKeyObject(client, 'x25519', privateKey, { usage: ['DERIVE'], algorithm: { name: 'ECDH' } });
      expect((await exportPublicKeyObject(client, 'x25519')).equals(publicKey)).toBe(true);
    });
  });
}
