import { readOneDocument } from '@parsec-conformance/cases';
import { createSimulator, type Simulator, type SimulatorOptions } from '@parsec-conformance/simulator';
import { z } from 'zod';

/** Reads the simulator's options from YAML or JSON, where names are in snake case. */
export function readSimulatorOptions(path: string): SimulatorOptions {
  const { peer_uids, allow_deprecated, ...options } = readOneDocument(
    path,
    z.looseObject({}, 'expected a mapping'),
  ).value;
  // The simulator checks every field.
  return {
    ...options,
    ...(peer_uids !== undefined && { peerUids: peer_uids }),
    ...(allow_deprecated !== undefined && { allowDeprecated: allow_deprecated }),
  } as SimulatorOptions;
}

/** Node cannot read a peer's uid from a socket, so by default a client may claim `uid` and no other. */
export function simulatorFor(simulate: true | SimulatorOptions, uid: number): Simulator {
  const options = simulate === true ? {} : simulate;
  const isPeer = options.authenticator === 'unix_peer';
  return createSimulator(isPeer ? { ...options, peerUids: options.peerUids ?? [uid] } : options);
}
