// What command definitions share. They load before --help, so they import nothing heavy.
import { InvalidArgumentError, Option } from 'commander';

export function examples(...commands: string[]): string {
  return `\n${commands.length === 1 ? 'Example' : 'Examples'}:\n${commands.map((line) => `  ${line}`).join('\n')}`;
}

/** Parses an option that may be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Parses an option that may not, where the last one would otherwise quietly win. */
export function once(refusal: string): (value: string, earlier: string | undefined) => string {
  return (value, earlier) => {
    if (earlier !== undefined) throw new InvalidArgumentError(refusal);
    return value;
  };
}

export function positiveInteger(value: string): number {
  if (!/^[1-9]\d{0,14}$/.test(value)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(value);
}

export function jsonOption(): Option {
  return new Option('--json', 'print one JSON document and nothing else');
}

export function suiteOption(): Option {
  return new Option('--suite <name|file>', 'full (the default), required, or a suite file');
}

export function caseOption(): Option {
  return new Option('--case <glob>', 'only these cases: an id, a topic or a glob (repeatable)').argParser(
    repeated,
  );
}

export function runtimeOption(): Option {
  return new Option('--runtime <runtime>', 'where adapters and services run')
    .choices(['process', 'container'])
    .default('process');
}
