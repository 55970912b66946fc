import type { ViewOptions } from '@parsec-conformance/kim';
import { exitCodes } from '../../exit-codes.js';
import { interruption } from '../../interrupt.js';
import { print, printLongJson, usesColour } from '../../output.js';
import { deferWasmOptimizer } from '../../v8-flags.js';

interface SharedFlags {
  config?: string;
  newConfig?: string;
  all?: boolean;
  json?: boolean;
}

interface SharedOptions {
  configPath: string | undefined;
  newConfigPath: string | undefined;
  signal: AbortSignal;
}

/** The flags of a command, from the options of the function behind it. */
export type FlagsOf<Options> = Omit<Options, keyof SharedOptions> & SharedFlags;

/** Calls the function behind `check` or `migrate`, prints its result and sets the exit code. */
export async function runDeviceCommand<Flags extends SharedFlags, Result extends { ok: boolean }>(
  { config, newConfig, all, json, ...options }: Flags,
  action: (options: Omit<Flags, keyof SharedFlags> & SharedOptions) => Promise<Result>,
  render: (result: Result, view: ViewOptions) => string,
): Promise<void> {
  deferWasmOptimizer();
  const result = await action({
    ...options,
    configPath: config,
    newConfigPath: newConfig,
    signal: interruption(),
  });
  if (json) await printLongJson(result);
  else print(render(result, { colour: usesColour(), all }));
  process.exitCode = result.ok ? exitCodes.fine : exitCodes.notFine;
}
