import type { Simulator } from '@parsec-conformance/simulator';
import type { Mock } from '../mock.js';
import { HttpError } from './request.js';
import { type ControlRoute, plain, type ResponseBody, route, validateInput } from './route.js';
import { schemas } from './schemas.js';

/** Applies a change to the simulator, and lists its keys. */
function keysAfter({ simulator }: Mock, change?: (simulator: Simulator) => void): ResponseBody<'Keys'> {
  if (!simulator) throw new HttpError(409, 'This mock keeps no keys.', 'Start it with --simulate.');
  change?.(simulator);
  return plain<'Keys'>({ keys: simulator.listKeys() });
}

const shared = { path: '/v1/keys', responseSchema: 'Keys', needsSimulator: true } as const;

export const keyRoutes: readonly ControlRoute[] = [
  route({ ...shared, id: 'listKeys', method: 'GET', summary: "List the simulator's keys" }, (mock) =>
    keysAfter(mock),
  ),
  route(
    {
      ...shared,
      id: 'addKey',
      method: 'POST',
      summary: 'Add a key, until the next reset',
      requestSchema: 'NewKey',
    },
    (mock, { body }) =>
      keysAfter(mock, (simulator) => simulator.addKey(validateInput('body', body, schemas.NewKey))),
  ),
  route(
    {
      ...shared,
      id: 'resetKeys',
      method: 'DELETE',
      summary: 'Restore the preloaded keys, and remove all others',
    },
    (mock) => keysAfter(mock, (simulator) => simulator.reset()),
  ),
];
