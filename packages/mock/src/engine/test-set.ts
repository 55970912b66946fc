import type { MockExchange, FieldPath, ExchangeBytes, MockTest } from '@parsec-conformance/cases';
import { CodecError, decodeMessage, type Message } from '@parsec-conformance/codec';
import { indexKeys, isCompleteFrame, lookupKeys, tryDecodeRequest } from './match-keys.js';
import { withoutWildcards } from './wildcards.js';

export type MatchMode = 'bytes' | 'meaning';

/** One exchange of one test, and how many more times it is expected. */
interface ExchangeState {
  test: MockTest;
  exchange: MockExchange;
  timesLeft: number;
  /** The step of the same case that has to come first. */
  earlier: ExchangeState | undefined;
}

/** A request that a test set answers. */
export interface AnswerableRequest extends ExchangeBytes {
  progress: ExchangeState;
  /** Its position among the set's requests. */
  order: number;
  /** Its exact meaning, once it has been indexed by meaning. */
  meaning?: string;
}

/** The expected requests that have the same wildcards. */
interface WildcardGroup {
  wildcards: readonly FieldPath[];
  index: Map<string, AnswerableRequest[]>;
}

function addToIndex(
  index: Map<string, AnswerableRequest[]>,
  key: string,
  candidate: AnswerableRequest,
): void {
  const entries = index.get(key);
  if (entries) entries.push(candidate);
  else index.set(key, [candidate]);
}

function withSameMeaning(index: Map<string, AnswerableRequest[]>): AnswerableRequest[][] {
  return [...index].filter(([key, [first]]) => key === first?.meaning).map(([, entries]) => entries);
}

function isDue({ progress }: AnswerableRequest): boolean {
  return progress.timesLeft > 0 && !progress.earlier?.timesLeft;
}

/** Tests that are active together. A lookup costs the same however many there are. */
export class TestSet {
  readonly tests: readonly MockTest[];
  /** Whether an exchange is answered only as often as it is expected, or whenever it comes. */
  readonly #isCounted: boolean;
  readonly #matching: MatchMode | undefined;
  readonly #progress: ExchangeState[] = [];
  readonly #candidates: AnswerableRequest[] = [];
  readonly #byBytes = new Map<string, AnswerableRequest[]>();
  #byMeaning: Map<string, AnswerableRequest[]> | undefined;
  readonly #wildcardGroups = new Map<string, WildcardGroup>();
  /** Requests that are malformed on purpose, so their header does not give their length. */
  readonly #unframed: Buffer[] = [];
  #requiredLeft = 0;
  #left = 0;

  constructor(tests: readonly MockTest[], isCounted: boolean, matching: MatchMode | undefined) {
    this.tests = tests;
    this.#isCounted = isCounted;
    this.#matching = matching;
    for (const test of tests) this.#add(test);
    if (!isCounted) this.#skipShadowed();
  }

  /** Every required request has been received. */
  get isSatisfied(): boolean {
    return this.#requiredLeft === 0;
  }

  /** It will answer nothing more. */
  get isExhausted(): boolean {
    return this.#isCounted && this.#left === 0;
  }

  /** The requests that it would answer now. */
  get candidates(): readonly AnswerableRequest[] {
    return this.#isCounted ? this.#candidates.filter(isDue) : this.#candidates;
  }

  /** The tests that still wait for a request. */
  get awaited(): MockTest[] {
    const waiting = this.#progress.filter(({ exchange, timesLeft }) => timesLeft > 0 && !exchange.optional);
    return [...new Set(waiting.map(({ test }) => test))];
  }

  /** Pairs of tests with the same request, of which only the later is answered. */
  get duplicates(): { shadowed: MockTest; winner: MockTest }[] {
    if (this.#isCounted) return [];
    const winners = new Map<MockTest, MockTest>();
    for (const candidates of [...this.#identicalRequests(), ...withSameMeaning(this.#indexByMeaning())]) {
      const winner = (candidates.at(-1) as AnswerableRequest).progress.test;
      for (const { progress } of candidates) if (progress.test !== winner) winners.set(progress.test, winner);
    }
    return [...winners].map(([shadowed, winner]) => ({ shadowed, winner }));
  }

  matchesByMeaning(test: MockTest): boolean {
    if (test.exchanges[0]?.wildcards) return true;
    return this.#matching === undefined ? test.discovery !== undefined : this.#matching === 'meaning';
  }

  /** Whether the bytes are a malformed request that is expected, or the start of one. */
  recognise(bytes: Buffer): 'whole' | 'start' | undefined {
    if (this.#unframed.length === 0) return undefined;
    if (this.#byBytes.has(bytes.toString('latin1'))) return 'whole';
    const isStartOf = (request: Buffer): boolean => bytes.equals(request.subarray(0, bytes.length));
    return this.#unframed.some(isStartOf) ? 'start' : undefined;
  }

  findByBytes(request: Buffer): AnswerableRequest | undefined {
    return this.#choose(this.#byBytes.get(request.toString('latin1')));
  }

  findByMeaning(request: Message): AnswerableRequest | undefined {
    const index = this.#indexByMeaning();
    for (const key of index.size === 0 ? [] : lookupKeys(request)) {
      const candidate = this.#choose(index.get(key));
      if (candidate) return candidate;
    }
    return undefined;
  }

  findByWildcards(request: Message): AnswerableRequest | undefined {
    const found = [...this.#wildcardGroups.values()].flatMap(({ wildcards, index }) =>
      lookupKeys(withoutWildcards(request, wildcards)).flatMap((key) => index.get(key) ?? []),
    );
    return found.length === 0 ? undefined : this.#choose(found.sort((a, b) => a.order - b.order));
  }

  /** Counts a request as received. */
  markReceived({ progress }: AnswerableRequest): void {
    if (progress.timesLeft === 0) return;
    progress.timesLeft -= 1;
    this.#left -= 1;
    if (!progress.exchange.optional) this.#requiredLeft -= 1;
  }

  #add(test: MockTest): void {
    let earlier: ExchangeState | undefined;
    for (const exchange of test.exchanges) {
      const progress = { test, exchange, timesLeft: exchange.times, earlier };
      this.#progress.push(progress);
      this.#left += exchange.times;
      if (!exchange.optional) {
        this.#requiredLeft += exchange.times;
        earlier = progress;
      }
      for (const { request, response } of exchange.choices) {
        const candidate = { request, response, progress, order: this.#candidates.length };
        this.#candidates.push(candidate);
        if (exchange.wildcards) this.#addWithWildcards(candidate, exchange.wildcards);
        else addToIndex(this.#byBytes, request.toString('latin1'), candidate);
        if (!isCompleteFrame(request)) this.#unframed.push(request);
      }
    }
  }

  #addWithWildcards(candidate: AnswerableRequest, wildcards: readonly FieldPath[]): void {
    const name = JSON.stringify(wildcards.toSorted());
    const group: WildcardGroup = this.#wildcardGroups.get(name) ?? { wildcards, index: new Map() };
    this.#wildcardGroups.set(name, group);
    const keys = indexKeys(withoutWildcards(decodeMessage(candidate.request, 'request'), wildcards));
    candidate.meaning = keys[0];
    for (const key of keys) addToIndex(group.index, key, candidate);
  }

  /** The lists of expected requests that have the same bytes, or the same fields and wildcards. */
  #identicalRequests(): AnswerableRequest[][] {
    return [
      ...this.#byBytes.values(),
      ...[...this.#wildcardGroups.values()].flatMap(({ index }) => withSameMeaning(index)),
    ];
  }

  /** A request that a later test answers can never count for an earlier one, so that one is not waited for. */
  #skipShadowed(): void {
    for (const entries of this.#identicalRequests()) {
      const winner = (entries.at(-1) as AnswerableRequest).progress.test;
      for (const candidate of entries) {
        while (candidate.progress.test !== winner && candidate.progress.timesLeft > 0)
          this.markReceived(candidate);
      }
    }
  }

  #indexByMeaning(): Map<string, AnswerableRequest[]> {
    if (this.#byMeaning) return this.#byMeaning;
    this.#byMeaning = new Map();
    for (const candidate of this.#candidates) {
      if (candidate.progress.exchange.wildcards) continue;
      const expected = this.matchesByMeaning(candidate.progress.test) && tryDecodeRequest(candidate.request);
      if (!expected || expected instanceof CodecError) continue;
      const keys = indexKeys(expected);
      candidate.meaning = keys[0];
      for (const key of keys) addToIndex(this.#byMeaning, key, candidate);
    }
    return this.#byMeaning;
  }

  #choose(entries: AnswerableRequest[] | undefined): AnswerableRequest | undefined {
    if (!entries) return undefined;
    if (this.#isCounted) return entries.find(isDue);
    // The last test wins. If it makes this request in several steps, they answer in turn.
    let chosen = entries.at(-1) as AnswerableRequest;
    for (let index = entries.length - 2; entries[index]?.progress.test === chosen.progress.test; index -= 1) {
      const earlier = entries[index] as AnswerableRequest;
      if (earlier.progress.timesLeft > 0) chosen = earlier;
    }
    return chosen;
  }
}
