import { oldFormat } from '../device.js';

/** A valid key, in the key file format of the release that is to read it. */
export const validKey = (device, old) => device.key('k', { file: old ? oldFormat : {} });

export const loads = (...codes) => [{ k: 'loads' }, codes];
export const blocked = (...codes) => [{ k: 'blocked' }, codes];
export const hidden = (...codes) => [{ k: 'hidden' }, codes];
export const deleted = (...codes) => [{ k: 'deleted' }, codes];
export const unusable = (...codes) => [{ k: 'unusable' }, codes];
export const unknown = (...codes) => [{ k: 'unknown' }, codes];

export const rooted = (device) => ({ root: device.folder });
