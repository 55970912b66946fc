import { UserError } from '@parsec-conformance/support';
import { type PreparedService, type ProviderType, ServiceExitedError } from '@parsec-conformance/targets';
import { absentHardware } from '../matrix/hardware.js';

export const featuresRemedy =
  'Build it with the cargo features direct-authenticator and mbed-crypto-provider, pkcs11-provider or tpm-provider.';

/**
 * Starts a build with no keys and no hardware. A provider is missing only if the build itself says so: one
 * that is there and broken has to fail its cells.
 */
export async function hasProvider(build: PreparedService, provider: ProviderType): Promise<boolean> {
  try {
    await (await build.start({ providers: [absentHardware[provider]] })).stop();
    return true;
  } catch (error) {
    if (!(error instanceof ServiceExitedError)) throw error;
    if (error.log.includes('provider not compiled')) return false;
    if (provider !== 'MbedCrypto' && !error.log.includes('authenticator not compiled')) return true;
    throw new UserError(`The build does not start even with an empty store. ${error.message}`, {
      remedy: featuresRemedy,
      cause: error,
    });
  }
}
