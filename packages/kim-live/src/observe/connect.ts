import { ParsecClient } from 'parsec-node-client';
import type { RunningService } from '@parsec-conformance/targets';

/** A client for one application and provider. Without an application it goes by this process's uid. */
export function connect(
  service: RunningService,
  application: string | undefined,
  provider: number,
): Promise<ParsecClient> {
  return ParsecClient.connect({
    endpoint: `unix:${service.socketPath}`,
    authenticator: application === undefined ? 'unixPeer' : 'direct',
    application,
    provider,
    // A hardware TPM can take minutes over one RSA key.
    timeoutMs: 5 * 60_000,
    // One reply lists all the keys of an application.
    maxResponseBytes: 256 * 1024 * 1024,
  });
}
