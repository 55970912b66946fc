import { Provider } from 'parsec-node-client';

export interface KeyName {
  application: string;
  name: string;
  provider: number;
}

/** A row of no known provider goes under the core one, which lists no keys. */
export function keyId(key: { application?: string; name?: string; provider?: number | null }): string {
  return JSON.stringify([key.application, key.name, key.provider ?? Provider.Core]);
}
