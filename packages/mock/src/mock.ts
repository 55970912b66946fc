import { dirname } from 'node:path';
import { type MockSuite, readMockSuite, type ReadOptions } from '@parsec-conformance/cases';
import { type ControlAddress, parseControlAddress } from './control/address.js';
import { TestRegistry } from './engine/test-registry.js';
import { type EngineEvents, MockEngine } from './engine/engine.js';
import { type Mode, resolveSettings } from './engine/settings.js';
import type { Matching } from './engine/test-set.js';
import { type InlineTests, loadSources, readFileInFolder, readInlineTests, type Sources } from './sources.js';

export interface MockOptions extends Sources, EngineEvents {
  /** A suite file, or what one holds under `testsuite`. */
  suite?: string | MockSuite;
  /** Overrides the suite's. With neither, it is `hashbag`. */
  mode?: Mode;
  /** Overrides the suite's. With neither, test files match by bytes and cases by meaning. */
  match?: Matching;
  /** The uid that cases expect as Unix peer credentials; by default, this process's. */
  uid?: number;
}

/** The engine with its tests loaded. It opens no socket: `handle` takes bytes and gives bytes. */
export class Mock extends MockEngine {
  /** Where the suite wants the control API. */
  protected readonly suiteControl: ControlAddress | undefined;
  readonly #testFolder: string | undefined;
  readonly #readOptions: ReadOptions;

  constructor(options: MockOptions = {}) {
    const { onWarning = (warning: string) => process.emitWarning(warning), onRequest } = options;
    const readOptions = { uid: options.uid ?? process.getuid?.() ?? 0, warn: onWarning };
    const located = readMockSuite(options.suite ?? { mode: 'hashbag' });
    const registry = new TestRegistry(loadSources(options, readOptions));
    const settings = resolveSettings(located, registry);
    const { mode = settings.mode, match = settings.match } = options;
    super(registry, { ...settings, mode, match }, { onWarning, onRequest });

    const control = located.suite.control_socket;
    const base = typeof options.suite === 'string' ? dirname(options.suite) : '.';
    this.suiteControl = control === undefined ? undefined : parseControlAddress(control, base);
    this.#testFolder = options.testFolder;
    this.#readOptions = readOptions;
  }

  /** Loads more tests, all or none, and returns their names. `name` is for a test that has none of its own. */
  load(source: InlineTests | { file: string }, name?: string): string[] {
    const tests =
      typeof source !== 'string' && 'file' in source
        ? readFileInFolder(this.#testFolder, source.file, this.#readOptions)
        : readInlineTests(source, this.#readOptions, name);
    this.add(tests);
    return tests.map((test) => test.name);
  }
}

/** A mock with no socket. */
export function createMock(options: MockOptions = {}): Mock {
  return new Mock(options);
}
