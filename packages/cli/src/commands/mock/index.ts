import { type Command, InvalidArgumentError, Option } from 'commander';
import { caseOption, examples, jsonOption, positiveInteger, repeated } from '../../program.js';
import type { DecodeOptions } from './decode.js';
import { defaultFolder, defaultSocket } from './defaults.js';
import type { GenerateFlags } from './generate.js';
import type { ServeOptions } from './serve-options.js';

function userId(value: string): number {
  if (/^\d{1,10}$/.test(value) && Number(value) <= 0xffffffff) return Number(value);
  throw new InvalidArgumentError('It must be a whole number from 0 to 4294967295.');
}

function peerUids(value: string, earlier: number[] | 'any' = []): number[] | 'any' {
  if (value === 'any') return value;
  const uid = userId(value);
  return earlier === 'any' ? earlier : [...earlier, uid];
}

function milliseconds(value: string): number {
  const maxTimerMs = 2 ** 31 - 1;
  return Math.min(positiveInteger(value), maxTimerMs);
}

function unexpectedArgumentMessage({ args, commands }: Command): string {
  const names = commands.map((command) => command.name()).join(' and ');
  const hint = `${names && `The commands are ${names}. `}A folder goes after --test-folder.`;
  return `error: unexpected argument ${JSON.stringify(args[0])}. ${hint}`;
}

function defineServe(command: Command, name: string): void {
  const servingOnly = [
    'suite',
    'mode',
    'match',
    'cases',
    'uid',
    'control',
    'stallMs',
    'simulate',
    'authenticator',
    'admin',
    'peerUid',
  ];
  command
    .description('serve tests to Parsec clients on a Unix socket, simulate the service, or record a real one')
    .option('--test-folder <folder>', '*.test.yaml files to serve, or where to record', defaultFolder)
    .option('--parsec-socket <path>', 'the socket to listen on', defaultSocket)
    .option('--suite <file>', 'which tests to serve, and how')
    .addOption(
      new Option('--mode <mode>', "overrides the suite's; with neither, hashbag").choices([
        'hashbag',
        'sequential',
        'remote_control',
      ]),
    )
    .addOption(
      new Option('--match <how>', 'by default, bytes for test files and meaning for cases').choices([
        'bytes',
        'meaning',
      ]),
    )
    .option(
      '--cases <path>',
      'also serve case files, or "shipped" for the built-in cases (repeatable)',
      repeated,
    )
    .option('--uid <uid>', "the Unix peer credentials to expect (default: this user's)", userId)
    .option(
      '--simulate [file]',
      'answer the rest as the real service does, with keys in memory; the file preloads keys',
    )
    .addOption(
      new Option('--authenticator <name>', 'for --simulate (default: direct)').choices([
        'direct',
        'unix_peer',
      ]),
    )
    .option('--admin <name>', 'for --simulate: an application or uid that is an admin (repeatable)', repeated)
    .option(
      '--peer-uid <uid>',
      'for --simulate: a uid that clients may claim, or "any" (repeatable; default: --uid)',
      peerUids,
    )
    .option('--control <address>', 'serve the control API on a socket path, a port or host:port')
    .option('--max-frame-bytes <bytes>', 'refuse a larger request (default: 16 MiB)', positiveInteger)
    .option('--stall-ms <ms>', 'timeout for an incomplete request (default: 10000)', milliseconds)
    .addOption(new Option('--record', 'pass requests to --upstream, and write tests').conflicts(servingOnly))
    .option('--upstream <socket>', 'the real service to record')
    .option('--quiet', 'log only warnings and requests that match nothing')
    .addOption(new Option('--json', 'print the addresses as JSON once ready, and log to standard error'))
    .addHelpText(
      'after',
      examples(
        `${name} --test-folder tests --parsec-socket ./parsec.sock`,
        `${name} --simulate --admin root`,
        `${name} --cases shipped --mode remote_control --control ./control.sock`,
        `${name} --record --upstream /run/parsec/parsec.sock --test-folder recorded`,
      ),
    )
    .allowExcessArguments()
    .action(async (options: ServeOptions) => {
      if (command.args.length > 0) command.error(unexpectedArgumentMessage(command));
      const isFolderNamed = command.getOptionValueSource('testFolder') !== 'default';
      await (await import('./serve.js')).serve(options, isFolderNamed);
    });
}

function addFileCommands(program: Command): void {
  const name = program.name();
  program
    .command('generate')
    .description('turn specs and cases into test files or JSON, with their bytes in base64 and hex')
    .argument('[sources...]', 'files or folders of specs or cases (default: the built-in cases)')
    .option('--out <folder>', `where test files go (default: ${defaultFolder}, or nowhere with --json)`)
    .addOption(caseOption())
    .option('--uid <uid>', 'the Unix peer credentials in the requests of cases', userId, 1000)
    .addOption(new Option('--json', 'print the tests as one JSON document'))
    .addHelpText(
      'after',
      examples(
        `${name} generate specs --out tests`,
        `${name} generate --case signatures --json > cases.json`,
      ),
    )
    .action(async (sources: string[], options: GenerateFlags) => {
      const out = options.out ?? (options.json ? undefined : defaultFolder);
      (await import('./generate.js')).generate(sources, { ...options, out });
    });

  program
    .command('decode')
    .description('print a frame field by field; exit 1 if it is malformed')
    .argument(
      '[frame...]',
      'hex, base64, xxd output or a list of bytes (default: standard input, which may be binary)',
    )
    .addOption(new Option('--request', 'read it as a request').conflicts('response'))
    .option('--response', 'read it as a response (default: guess)')
    .addOption(new Option('--encoding <encoding>', 'by default, guess').choices(['hex', 'base64', 'binary']))
    .addOption(jsonOption())
    .addHelpText('after', examples(`${name} decode EKfAXh4AAQAAAAAAAAAAAAAAAAAAAAIAAAAAAAEAAAAAAAAACAE=`))
    .action(async (words: string[], options: DecodeOptions) => {
      await (await import('./decode.js')).decode(words, options);
    });
}

export function addMockCommands(program: Command): void {
  defineServe(program.command('mock'), `${program.name()} mock`);
  addFileCommands(program);
}

export function defineMockProgram(program: Command): void {
  // Options after `generate` or `decode` are theirs, though the server has some of the same names.
  addFileCommands(program.enablePositionalOptions());
  defineServe(program, program.name());
}
