import { dirname } from 'node:path';
import { type MockSuite, readMockSuite } from '@parsec-conformance/cases';
import { type ControlAddress, parseControlAddress } from './address.js';

/** Where a suite wants the control API. A relative path starts at the suite's file, if it has one. */
export function controlAddressOfSuite(
  source: string | MockSuite | undefined,
  { control_socket }: Pick<MockSuite, 'control_socket'> = source === undefined
    ? {}
    : readMockSuite(source).suite,
): ControlAddress | undefined {
  if (control_socket === undefined) return undefined;
  return parseControlAddress(control_socket, typeof source === 'string' ? dirname(source) : '.');
}
