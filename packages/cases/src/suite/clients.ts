import { shippedPath } from '@parsec-conformance/support';
import { z } from 'zod';
import { formatVersion } from '../format-version.js';
import { readOneDocument } from '../yaml/validate.js';

const clientsSchema = z.strictObject({ formatVersion, clients: z.array(z.string()).min(1) });

/** The columns of the matrix when no client is named. */
export function loadDefaultClients(): string[] {
  return readOneDocument(shippedPath('suites', 'clients.yaml'), clientsSchema).value.clients;
}
