import type { Exchange, Frames, MockTest } from 'parsec-conformance/cases';
import { CodecError, frameLength, type Message } from 'parsec-conformance/codec';
import { keysToFile, keysToFind, readRequest } from './meaning.js';

export type Matching = 'bytes' | 'meaning';

/** One exchange of one test, and how far it has got. */
interface Progress {
  test: MockTest;
  exchange: Exchange;
  timesLeft: number;
  /** The step of the same case that has to come first. */
  earlier: Progress | undefined;
}

/** A request that a stage answers. */
export interface Candidate extends Frames {
  progress: Progress;
  /** Its exact meaning, once it has been filed by meaning. */
  meaning?: string;
}

function isWholeFrame(bytes: Buffer): boolean {
  try {
    return frameLength(bytes, 'request') === bytes.length;
  } catch (error) {
    if (error instanceof CodecError) return false;
    throw error;
  }
}

function file(index: Map<string, Candidate[]>, key: string, candidate: Candidate): void {
  const filed = index.get(key);
  if (filed) filed.push(candidate);
  else index.set(key, [candidate]);
}

function isDue({ progress }: Candidate): boolean {
  return progress.timesLeft > 0 && !progress.earlier?.timesLeft;
}

/** Tests that are active together. A lookup costs the same however many there are. */
export class Stage {
  readonly tests: readonly MockTest[];
  /** Whether an exchange is answered only as often as it is expected, or whenever it comes. */
  readonly #usesUp: boolean;
  readonly #matching: Matching | undefined;
  readonly #progress: Progress[] = [];
  readonly #candidates: Candidate[] = [];
  readonly #byBytes = new Map<string, Candidate[]>();
  #byMeaning: Map<string, Candidate[]> | undefined;
  /** Requests that are malformed on purpose, whose end no header tells. */
  readonly #unframed: Buffer[] = [];
  #requiredLeft = 0;
  #left = 0;

  constructor(tests: readonly MockTest[], usesUp: boolean, matching: Matching | undefined) {
    this.tests = tests;
    this.#usesUp = usesUp;
    this.#matching = matching;
    for (const test of tests) this.#add(test);
    if (!usesUp) this.#excuseHidden();
  }

  /** Every request that has to come has come. */
  get isSatisfied(): boolean {
    return this.#requiredLeft === 0;
  }

  /** It will answer nothing more. */
  get isUsedUp(): boolean {
    return this.#usesUp && this.#left === 0;
  }

  /** The requests that it would answer now. */
  get candidates(): readonly Candidate[] {
    return this.#usesUp ? this.#candidates.filter(isDue) : this.#candidates;
  }

  /** The tests that still wait for a request. */
  get awaited(): MockTest[] {
    const waiting = this.#progress.filter(({ exchange, timesLeft }) => timesLeft > 0 && !exchange.optional);
    return [...new Set(waiting.map(({ test }) => test))];
  }

  /** Pairs of tests with the same request, of which only the later is answered. */
  get clashes(): { hidden: MockTest; winner: MockTest }[] {
    if (this.#usesUp) return [];
    const winners = new Map<MockTest, MockTest>();
    const sameMeaning = [...this.#indexByMeaning()].filter(([key, [first]]) => key === first?.meaning);
    for (const [, candidates] of [...this.#byBytes, ...sameMeaning]) {
      const winner = (candidates.at(-1) as Candidate).progress.test;
      for (const { progress } of candidates) if (progress.test !== winner) winners.set(progress.test, winner);
    }
    return [...winners].map(([hidden, winner]) => ({ hidden, winner }));
  }

  matchesByMeaning(test: MockTest): boolean {
    return this.#matching === undefined ? test.discovery !== undefined : this.#matching === 'meaning';
  }

  /** Whether the bytes are a malformed request that is expected, or the start of one. */
  recognise(bytes: Buffer): 'whole' | 'start' | undefined {
    if (this.#unframed.length === 0) return undefined;
    if (this.#byBytes.has(bytes.toString('latin1'))) return 'whole';
    const isStartOf = (request: Buffer): boolean => bytes.equals(request.subarray(0, bytes.length));
    return this.#unframed.some(isStartOf) ? 'start' : undefined;
  }

  findByBytes(request: Buffer): Candidate | undefined {
    return this.#choose(this.#byBytes.get(request.toString('latin1')));
  }

  findByMeaning(request: Message): Candidate | undefined {
    const index = this.#indexByMeaning();
    for (const key of index.size === 0 ? [] : keysToFind(request)) {
      const candidate = this.#choose(index.get(key));
      if (candidate) return candidate;
    }
    return undefined;
  }

  /** Counts a request as having come. */
  tick({ progress }: Candidate): void {
    if (progress.timesLeft === 0) return;
    progress.timesLeft -= 1;
    this.#left -= 1;
    if (!progress.exchange.optional) this.#requiredLeft -= 1;
  }

  #add(test: MockTest): void {
    let earlier: Progress | undefined;
    for (const exchange of test.exchanges) {
      const progress = { test, exchange, timesLeft: exchange.times, earlier };
      this.#progress.push(progress);
      this.#left += exchange.times;
      if (!exchange.optional) {
        this.#requiredLeft += exchange.times;
        earlier = progress;
      }
      for (const { request, response } of exchange.choices) {
        const candidate = { request, response, progress };
        this.#candidates.push(candidate);
        file(this.#byBytes, request.toString('latin1'), candidate);
        if (!isWholeFrame(request)) this.#unframed.push(request);
      }
    }
  }

  /** A request that a later test answers can never count for an earlier one, so that one is not waited for. */
  #excuseHidden(): void {
    for (const filed of this.#byBytes.values()) {
      const winner = (filed.at(-1) as Candidate).progress.test;
      for (const candidate of filed) {
        while (candidate.progress.test !== winner && candidate.progress.timesLeft > 0) this.tick(candidate);
      }
    }
  }

  #indexByMeaning(): Map<string, Candidate[]> {
    if (this.#byMeaning) return this.#byMeaning;
    this.#byMeaning = new Map();
    for (const candidate of this.#candidates) {
      const expected = this.matchesByMeaning(candidate.progress.test) && readRequest(candidate.request);
      if (!expected || expected instanceof CodecError) continue;
      const keys = keysToFile(expected);
      candidate.meaning = keys[0];
      for (const key of keys) file(this.#byMeaning, key, candidate);
    }
    return this.#byMeaning;
  }

  #choose(filed: Candidate[] | undefined): Candidate | undefined {
    if (!filed) return undefined;
    if (this.#usesUp) return filed.find(isDue);
    // The last test wins. If it makes this request in several steps, they answer in turn.
    let chosen = filed.at(-1) as Candidate;
    for (let index = filed.length - 2; filed[index]?.progress.test === chosen.progress.test; index -= 1) {
      const earlier = filed[index] as Candidate;
      if (earlier.progress.timesLeft > 0) chosen = earlier;
    }
    return chosen;
  }
}
