import { type MockSuite, readMockSuite, type ReadTestOptions } from '@parsec-conformance/cases';
import type { SimulatorOptions } from '@parsec-conformance/simulator';
import { UserError } from '@parsec-conformance/support';
import type { ControlAddress } from './control/address.js';
import { controlAddressOfSuite } from './control/suite-address.js';
import type { RequestHandler } from './engine/handler.js';
import { checkOptions, mockOptionsSchema, selectionSchema } from './options.js';
import { simulatorFor } from './simulator-options.js';
import { TestRegistry } from './engine/test-registry.js';
import { type EngineEvents, MockEngine, type TestSelection } from './engine/engine.js';
import { type MockMode, resolveSettings } from './engine/settings.js';
import type { MatchMode } from './engine/test-set.js';
import {
  type InlineTests,
  loadSources,
  readFileInFolder,
  readInlineTests,
  type TestSources,
} from './sources.js';

export interface MockOptions extends TestSources, EngineEvents {
  /** A suite file, or what one holds under `testsuite`. */
  suite?: string | MockSuite;
  /** Overrides the suite's. With neither, it is `hashbag`. */
  mode?: MockMode;
  /** Overrides the suite's. With neither, test files match by bytes and cases by meaning. */
  match?: MatchMode;
  /** The uid that cases and the simulator expect as Unix peer credentials; by default, this process's. */
  uid?: number;
  /** Answers the requests that no test matches. */
  handler?: RequestHandler;
  /** Answers whatever is left as the real service does, with keys kept in memory. It protects no key. */
  simulate?: boolean | SimulatorOptions;
}

function isFileSource(source: unknown): source is { file: string } {
  return typeof (source as { file?: unknown } | undefined)?.file === 'string';
}

/** The engine with its tests loaded. It opens no socket: `handle` takes bytes and gives bytes. */
export class Mock extends MockEngine {
  /** Where the suite wants the control API. */
  protected readonly suiteControl: ControlAddress | undefined;
  readonly #testFolder: string | undefined;
  readonly #readOptions: ReadTestOptions;

  constructor(options: MockOptions = {}) {
    checkOptions(options, mockOptionsSchema);
    const {
      handler,
      simulate,
      onWarning = (warning: string) => process.emitWarning(warning),
      onRequest,
    } = options;
    const readOptions = { uid: options.uid ?? process.getuid?.() ?? 0, warn: onWarning };
    const located = readMockSuite(options.suite ?? { mode: 'hashbag' });
    const registry = new TestRegistry(loadSources(options, readOptions));
    const settings = resolveSettings(located, registry);
    const { mode = settings.mode, match = settings.match } = options;
    if (simulate && settings.defaultResponse !== undefined) {
      throw new UserError(
        'The simulator answers whatever no test matches, so default_response would never be sent.',
        {
          remedy: 'Remove default_response from the suite.',
        },
      );
    }
    const simulator = simulate ? simulatorFor(simulate, readOptions.uid) : undefined;
    super(registry, { ...settings, mode, match }, { onWarning, onRequest }, { handler, simulator });

    this.suiteControl = controlAddressOfSuite(options.suite, located.suite);
    this.#testFolder = options.testFolder;
    this.#readOptions = readOptions;
  }

  override select(selection: TestSelection | string): void {
    if (typeof selection !== 'string') {
      checkOptions(selection, selectionSchema, 'selection');
      if (!['test', 'tests', 'group'].some((key) => key in selection))
        throw new UserError('selection: expected test, tests or group.');
    }
    super.select(selection);
  }

  /** Loads more tests, all or none, and returns their names. `name` is for a test that has none of its own. */
  load(source: InlineTests | { file: string }, name?: string): string[] {
    const tests = isFileSource(source)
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
