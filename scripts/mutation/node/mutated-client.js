import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { processLauncher } from '../../../packages/targets/dist/clients/launch.js';
import { CaseRunner } from '../case-runner.js';

const adapter = fileURLToPath(new URL('mutant-adapter.js', import.meta.url));
export const noMutant = 'none';

/** The client in Stryker's sandbox, the working folder, behind its adapter. */
export class MutatedClient extends CaseRunner {
  #switchFile;

  /** @param {Record<string, string>} env */
  constructor(env = {}) {
    const switchFile = resolve(`mutant-${randomUUID()}`);
    const launch = processLauncher(process.execPath, [adapter, resolve('packages/client')]);
    super(
      { id: 'node', language: 'node', version: undefined, launch },
      { ...env, MUTATION_SWITCH_FILE: switchFile },
    );
    this.#switchFile = switchFile;
    this.switchTo(noMutant);
  }

  /** @param {string} mutantId The one mutant that is active from the next call, or the next start, onwards. */
  switchTo(mutantId) {
    writeFileSync(this.#switchFile, mutantId);
  }
}
