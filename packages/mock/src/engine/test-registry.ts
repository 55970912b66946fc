import type { MockTest } from '@parsec-conformance/cases';
import { didYouMean, UserError } from '@parsec-conformance/support';

/** A test or group that does not exist. */
export class UnknownNameError extends UserError {
  override readonly name: string = 'UnknownNameError';

  constructor(kind: 'test' | 'group', name: string, known: Iterable<string>) {
    const remedy = didYouMean(name, [...known]) ?? `No ${kind} is loaded.`;
    super(`There is no ${kind} named "${name}".`, { remedy });
  }
}

function requestEntries(test: MockTest): [string, MockTest][] {
  const choices = test.exchanges.flatMap((exchange) => (exchange.wildcards ? [] : exchange.choices));
  return choices.map(({ request }) => [request.toString('latin1'), test]);
}

/** Tests by name, in the order in which they were loaded. */
export class TestRegistry {
  readonly #tests = new Map<string, MockTest>();
  #byRequest: Map<string, MockTest> | undefined;

  constructor(tests: Iterable<MockTest>) {
    for (const test of tests) {
      const earlier = this.#tests.get(test.name);
      if (earlier) {
        const message = `${test.origin}: the name "${test.name}" is already used by ${earlier.origin}.`;
        throw new UserError(message, { remedy: 'Rename or remove one of them.' });
      }
      this.#tests.set(test.name, test);
    }
  }

  get tests(): MockTest[] {
    return [...this.#tests.values()];
  }

  find(name: string): MockTest {
    const test = this.#tests.get(name.normalize());
    if (!test) throw new UnknownNameError('test', name, this.#tests.keys());
    return test;
  }

  /** The last test, active or not, that expects exactly these bytes. */
  findByRequest(request: Buffer): MockTest | undefined {
    this.#byRequest ??= new Map(this.tests.flatMap(requestEntries));
    return this.#byRequest.get(request.toString('latin1'));
  }

  /** A registry with more tests at its end. They replace any of the same name. */
  with(tests: readonly MockTest[]): TestRegistry {
    const names = new Set(tests.map(({ name }) => name));
    return new TestRegistry([...this.tests.filter(({ name }) => !names.has(name)), ...tests]);
  }
}
