import { isCore } from '@parsec-conformance/codec';
import { authenticate } from './authentication.js';
import { adminOperations, checkRegistered, coreHandlers, coreProviderId } from './core-provider.js';
import type { ApplicationKeys, KeyStore } from './key-store.js';
import { mbedHandlers } from './mbed/provider.js';
import type { Settings } from './options.js';
import { notSupported, refuse } from './refusal.js';
import { readBody } from './request/body.js';
import type { Request } from './request/frame.js';

/** Carries out a request. The checks are in the service's order, since the first that fails gives the status. */
export function dispatch(request: Request, settings: Settings, store: KeyStore): object {
  const { operation, header } = request;
  const application = authenticate(request, settings);
  const caller = (): string => application ?? refuse('NotAuthenticated', `${operation} needs credentials`);
  const ownKeys = (): ApplicationKeys => store.of(caller());

  checkRegistered(header.provider);
  if (isCore(operation) !== (header.provider === coreProviderId))
    notSupported(`${operation} is not an operation of provider ${header.provider}`);
  if (adminOperations.includes(operation) && !settings.admins.includes(caller()))
    refuse('AdminOperation', `application ${JSON.stringify(application)} is not an admin`);

  const body = readBody(operation, request.body);
  const handler = coreHandlers[operation] ?? mbedHandlers[operation];
  if (handler) return handler(body, { settings, store, ownKeys });
  caller();
  notSupported(`the Mbed Crypto provider does not have ${operation}`);
}
