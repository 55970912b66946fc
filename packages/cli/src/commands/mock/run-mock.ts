import {
  type MockListeners,
  type MockOptions,
  readSimulatorOptions,
  RequestLog,
  RunningMock,
} from '@parsec-conformance/mock';
import { escapeControls, plural } from '@parsec-conformance/support';
import { print, printJson } from '../../output.js';
import { ignoreLogErrors, untilInterrupted, warn } from './foreground.js';
import type { ServeOptions } from './serve-options.js';

/** Flags override the file. */
function simulatorOptions({
  simulate,
  authenticator,
  admin,
  peerUid,
}: ServeOptions): MockOptions['simulate'] {
  if (simulate === undefined) return undefined;
  return {
    ...(simulate !== true && readSimulatorOptions(simulate)),
    ...(authenticator && { authenticator }),
    ...(admin && { admins: admin }),
    ...(peerUid && { peerUids: peerUid }),
  };
}

function announce(
  { endpoint, controlAddress, settings, tests, simulator }: RunningMock,
  json: boolean | undefined,
): void {
  if (json) return printJson({ endpoint, control: controlAddress, mode: settings.mode, tests: tests.length });
  const loaded = `${plural(tests.length, 'test')} loaded, mode ${settings.mode}`;
  const simulated = simulator
    ? `, simulating the service with ${plural(simulator.listKeys().length, 'key')}`
    : '';
  if (controlAddress) print(escapeControls(`Control API on ${controlAddress}`));
  print(escapeControls(`Listening on ${endpoint} (${loaded}${simulated})`));
}

/** Loads the mock and serves until a signal. `answeredEarly` are the requests that were answered while it loaded. */
export async function runMock(
  options: ServeOptions,
  testFolder: string | undefined,
  listeners: MockListeners,
  answeredEarly: readonly Buffer[],
): Promise<void> {
  const { suite, mode, match, cases, uid, control, maxFrameBytes, stallMs, quiet, json } = options;
  ignoreLogErrors();
  const log = new RequestLog(json ? process.stderr : process.stdout);
  const mock = await RunningMock.start(
    {
      ...{ testFolder, suite, mode, match, cases, uid, control, maxFrameBytes, stallMs },
      simulate: simulatorOptions(options),
      needsControl: true,
      onWarning: warn,
      onRequest(arrival) {
        if (!quiet || arrival.outcome === 'unmatched') log.add(arrival);
      },
    },
    listeners,
  );
  if (mock.simulator) warn('the simulator protects no key. Use it only for tests.');
  else if (mock.tests.length === 0 && !mock.controlAddress)
    warn(`${options.testFolder} contains no *.test.yaml file.`);
  announce(mock, json);
  for (const request of answeredEarly) mock.handle(request);
  await untilInterrupted();
  await mock.close();
  log.flush();
}
