import { compareClients, languageOf, versionOf } from './clients.js';
import type { ClientEntry } from './schema.js';

/** The column that a lone client, such as a checkout, is compared with when no column has its id. */
function findPredecessor(earlier: ClientEntry[], client: ClientEntry): ClientEntry | undefined {
  const sameLanguage = earlier
    .filter((other) => languageOf(other) === languageOf(client))
    .sort(compareClients);
  const sameVersion = sameLanguage.findLast((other) => versionOf(other) === versionOf(client));
  const older = sameLanguage.findLast((other) => compareClients(other, client) <= 0);
  return sameVersion ?? older ?? sameLanguage[0] ?? (earlier.length === 1 ? earlier[0] : undefined);
}

/** Pairs each client of a later run with its counterpart in an earlier one, where it has one. */
export function pairClients(before: ClientEntry[], after: ClientEntry[]): [ClientEntry, ClientEntry][] {
  return after.flatMap((client) => {
    const counterpart =
      before.find(({ id }) => id === client.id) ??
      (after.length === 1 ? findPredecessor(before, client) : undefined);
    return counterpart ? [[counterpart, client]] : [];
  });
}
