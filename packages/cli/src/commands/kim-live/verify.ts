import { existsSync } from 'node:fs';
import { renderVerification, verifyUpgrade } from '@parsec-conformance/kim-live';
import { interruption } from '../../interrupt.js';
import { print, printJson, progress } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';

export interface VerifyFlags {
  config?: string;
  unit?: string;
  accept?: string[];
  to?: string;
  serviceBin?: string;
  from?: string;
  workdir?: string;
  root?: string;
  newConfig?: string;
  newWorkdir?: string;
  allowProvider?: string[];
  json?: boolean;
}

export async function verify({
  config,
  newConfig,
  allowProvider,
  json,
  ...same
}: VerifyFlags): Promise<void> {
  const usesLocalConfig = same.root === undefined && same.unit === undefined && existsSync('config.toml');
  const verification = await verifyUpgrade({
    ...same,
    configPath: config ?? (usesLocalConfig ? 'config.toml' : undefined),
    newConfigPath: newConfig,
    allowProviders: allowProvider,
    progress,
    signal: interruption(),
  });
  if (json) printJson(verification);
  else print(renderVerification(verification));
  process.exitCode = verification.ok ? exitCodes.fine : exitCodes.notFine;
}
