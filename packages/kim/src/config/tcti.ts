// A TPM provider's `tcti`, as the tss-esapi crate parses it. That is stricter than the TPM2 tools.
import { isIP } from 'node:net';
import type { Release } from '../releases.js';

/** What a value must be, if it is not. */
type OptionCheck = (value: string) => string | false;

// Versions of the crate differ over odd labels such as "a..b", so only what they all refuse is refused.
const hostName = /^(?![-.])[a-z\d.-]+(?<![-.])$/i;

const networkOptions: Readonly<Record<string, OptionCheck>> = {
  host: (value) =>
    !hostName.test(value) && (!isIP(value) || value.includes('%')) && 'a host name or an IP address',
  port: (value) => !(/^\+?\d+$/.test(value) && Number(value) <= 65_535) && 'a number from 0 to 65535',
};

const optionsByName: Readonly<Record<string, Readonly<Record<string, OptionCheck>>>> = {
  mssim: networkOptions,
  swtpm: networkOptions,
  tabrmd: {
    bus_name: (value) => !/^[\w-]+(\.[\w-]+)+$/.test(value) && 'a D-Bus name',
    bus_type: (value) => value !== 'session' && value !== 'system' && '"session" or "system"',
  },
};

/** Why the release refuses the value, as a clause. Like the crate, it ignores options that it does not know. */
export function tctiProblem(tcti: string, { tctiNames }: Release): string | undefined {
  const [, name = '', rest = ''] = /^([^:]*)(?::([^\n]*))?$/.exec(tcti) ?? [];
  if (!tctiNames.includes(name))
    return `tcti must be one of ${tctiNames.join(', ')}, with any options after a ":", as in "device:/dev/tpmrm0"`;
  for (const [option, check] of Object.entries(optionsByName[name] ?? {})) {
    const given = rest.split(',').find((part) => part.startsWith(`${option}=`));
    const expected = given !== undefined && check(given.slice(option.length + 1));
    if (expected) return `the ${option} in tcti must be ${expected}`;
  }
  return undefined;
}
