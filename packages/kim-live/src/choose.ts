import { didYouMean, UserError } from '@parsec-conformance/support';

/** Narrows a list to the names given, if any are. `mbed-crypto` will do for `MbedCrypto`. */
export function choose<T extends string>(
  what: string,
  all: readonly T[],
  given: readonly string[] | undefined,
): T[] {
  const plain = (name: string): string => name.toLowerCase().replace(/[-_]/g, '');
  const unknown = given?.find((name) => !all.some((known) => plain(known) === plain(name)));
  if (unknown !== undefined) {
    throw new UserError(`There is no ${what} "${unknown}" to choose.`, {
      remedy: all.length > 12 ? didYouMean(unknown, all) : `Choose from ${all.join(', ')}.`,
    });
  }
  return all.filter((known) => given?.some((name) => plain(name) === plain(known)) ?? true);
}
