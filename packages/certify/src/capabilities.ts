// Asks a service what it has, so that no list of releases and features has to be kept here.
import { describeStatus } from '@parsec-conformance/codec';
import { UserError } from '@parsec-conformance/support';
import { type PreparedService, ServiceExitedError } from '@parsec-conformance/targets';
import type { Certificate } from './certificate.js';
import type { ServiceRequest } from './connection.js';
import { deploy, type Deployment, type ProviderId, providerTypes, defaultDeployment } from './deployment.js';

export interface Capabilities {
  /** The opcodes of each provider that starts here. */
  opcodes: Map<number, number[]>;
  hasUnixPeer: boolean;
  missing: Certificate['missing'];
}

/** The last line of a service's log says why it exited. */
function causeOf(error: UserError): string {
  if (error instanceof ServiceExitedError) return error.log.trimEnd().split('\n').at(-1) ?? error.ended;
  return [error.message, error.remedy].filter(Boolean).join(' ');
}

export async function detectCapabilities(
  service: PreparedService,
  signal: AbortSignal | undefined,
): Promise<Capabilities> {
  const capabilities: Capabilities = { opcodes: new Map(), hasUnixPeer: false, missing: [] };

  async function ask(
    changes: Partial<Deployment>,
    request: Omit<ServiceRequest, 'provider'>,
  ): Promise<unknown> {
    const deployed = await deploy(service, { ...defaultDeployment, ...changes }, signal);
    try {
      const { header, body } = await deployed.connection.call({ ...request, provider: 0 });
      if (header.status === 0) return body;
      throw new UserError(`The service answered ${request.operation} with ${describeStatus(header.status)}.`);
    } finally {
      await deployed.stop();
    }
  }

  async function addProvider(id: ProviderId): Promise<void> {
    if (service.providers?.includes(providerTypes[id]) === false) throw new UserError('It is not built in.');
    const request = { operation: 'ListOpcodes', auth: { type: 'none' }, body: { provider_id: id } } as const;
    capabilities.opcodes.set(
      id,
      ((await ask({ providers: [id] }, request)) as { opcodes: number[] }).opcodes,
    );
  }

  async function addUnixPeer(): Promise<void> {
    const request = { operation: 'ListKeys', auth: { type: 'unix_peer' }, body: {} } as const;
    await ask({ authenticator: 'UnixPeerCredentials' }, request);
    capabilities.hasUnixPeer = true;
  }

  function noteMissing(part: string): (error: unknown) => void {
    return (error) => {
      if (!(error instanceof UserError)) throw error;
      capabilities.missing.push({ part, reason: causeOf(error) });
    };
  }

  await addProvider(1).catch((error: unknown) => {
    if (!(error instanceof ServiceExitedError)) throw error;
    const remedy = 'Build it with: cargo build --features mbed-crypto-provider,direct-authenticator';
    throw new UserError(error.message, { remedy, cause: error });
  });
  await addProvider(2).catch(noteMissing('the PKCS11 provider'));
  await addProvider(3).catch(noteMissing('the TPM provider'));
  await addUnixPeer().catch(noteMissing('Unix peer credentials'));
  return capabilities;
}
