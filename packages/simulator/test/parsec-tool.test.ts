import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { prepareParsecTool } from '../../mock/test/helpers/parsec-tool.js';
import { startProgram } from '../../mock/test/helpers/program.js';

describe.skipIf(skipsLiveTests() || lacks('cargo', 'openssl'))(
  'parsec-tool 0.7.0, checked by OpenSSL',
  () => {
    let runTool: Awaited<ReturnType<typeof prepareParsecTool>>;
    beforeAll(async () => void (runTool = await prepareParsecTool()), coldBuildMs);

    async function withNewKey(authenticator: string, creation: string[]) {
      const cwd = testFolder();
      const { socketPath } = await startProgram(cwd, ['--simulate', '--authenticator', authenticator]);
      async function tool(command: string, ...args: string[]) {
        const { exitCode, stdout, stderr } = await runTool(socketPath, command, '--key-name', 'clé', ...args);
        expect(exitCode, stderr).toBe(0);
        return stdout;
      }
      const save = (name: string, content: string | Buffer) => writeFileSync(join(cwd, name), content);
      const openssl = (args: string, input = '') =>
        execa('openssl', args.split(' '), { cwd, input, reject: false, all: true });

      await tool(creation[0]!, ...creation.slice(1));
      const publicKey = await tool('export-public-key');
      save('public.pem', `${publicKey}\n`);
      expect((await runTool(socketPath, 'list-keys')).stdout).toMatch(
        /^\* clé \(Mbed Crypto provider, (Rsa|Ecc)KeyPair/,
      );

      async function deleteKey() {
        await tool('delete-key');
        expect(await runTool(socketPath, 'list-keys')).toMatchObject({ exitCode: 0, stdout: '' });
        expect((await runTool(socketPath, 'export-public-key', '--key-name', 'clé')).stderr).toContain(
          "doesn't exist",
        );
      }
      return { tool, save, openssl, publicKey, deleteKey };
    }

    test.each([
      { authenticator: 'unix_peer', creation: ['create-ecc-key'] },
      { authenticator: 'direct', creation: ['create-rsa-key', '--for-signing'] },
    ])('$creation signs and makes a CSR, with $authenticator', async ({ authenticator, creation }) => {
      const { tool, save, openssl, publicKey, deleteKey } = await withNewKey(authenticator, creation);
      save('signature', Buffer.from(await tool('sign', 'a nonce'), 'base64'));
      const verify = async (message: string) =>
        (await openssl('dgst -sha256 -verify public.pem -signature signature', message)).stdout;
      expect([await verify('a nonce'), await verify('another')]).toEqual([
        'Verified OK',
        expect.stringMatching(/failure/i),
      ]);

      save('request.pem', `${await tool('create-csr', '--cn', 'device-7', '--san', 'device.test')}\n`);
      const { all } = await openssl('req -in request.pem -noout -verify -subject -pubkey');
      expect(all).toContain('verify OK');
      expect(all).toMatch(/CN ?= ?device-7/);
      expect(all?.replace(/\s/g, '')).toContain(publicKey.replace(/\s/g, ''));
      await deleteKey();
    });

    test.each([
      { creation: ['create-rsa-key'], padding: 'pkcs1' },
      { creation: ['create-rsa-key', '--oaep'], padding: 'oaep -pkeyopt rsa_oaep_md:sha256' },
    ])('$creation decrypts', async ({ creation, padding }) => {
      const { tool, openssl, deleteKey } = await withNewKey('direct', creation);
      await openssl(
        `pkeyutl -encrypt -pubin -inkey public.pem -out ciphertext -pkeyopt rsa_padding_mode:${padding}`,
        'a secret',
      );
      expect(await tool('decrypt', (await openssl('base64 -A -in ciphertext')).stdout)).toBe('a secret');
      await deleteKey();
    });
  },
);
