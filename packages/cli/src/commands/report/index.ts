import { type Command, Option } from 'commander';
import { examples, jsonOption, repeated } from '../../program.js';
import type { DiffOptions } from './diff.js';
import type { MergeOptions } from './merge.js';
import type { ReportOptions } from './report.js';
import type { VersionsOptions } from './versions.js';

export function addReportCommands(program: Command): void {
  program
    .command('report')
    .description('regenerate the page, JUnit file, summary and badges from results.json')
    .argument('[results]', 'a results.json, or the folder that holds it', 'results')
    .option('--out <dir>', 'write there, with a copy of results.json (default: beside it)')
    .option(
      '--check',
      'exit 2 on an error or unavailable column, else 1 on an unlisted result, stale entry, crash or wrong KIM prediction',
    )
    .addOption(jsonOption())
    .addHelpText('after', examples('parsec-conformance report results/results.json --out site'))
    .action(async (source: string, options: ReportOptions) =>
      (await import('./report.js')).report(source, options),
    );

  program
    .command('diff')
    .description('compare two runs; exit 1 on a regression')
    .argument('<before>', 'the earlier results.json, or its folder')
    .argument('<after>', 'the later one')
    .addOption(new Option('--markdown', 'print Markdown, for a step summary or a comment').conflicts('json'))
    .addOption(jsonOption())
    .addHelpText('after', examples('parsec-conformance diff last-night/results.json results'))
    .action(async (before: string, after: string, options: DiffOptions) =>
      (await import('./diff.js')).diff(before, after, options),
    );

  program
    .command('merge')
    .description('join shards, runs of different clients, and service and KIM matrices')
    .argument('<results...>', 'each a results.json, or the folder that holds one')
    .option('--out <dir>', 'where to write results.json and the reports', 'results')
    .option('--expect <id>', 'a client to show as unavailable if no file has it (repeatable)', repeated)
    .addOption(jsonOption())
    .addHelpText('after', examples('parsec-conformance merge shard-1 shard-2 --out results'))
    .action(async (sources: string[], options: MergeOptions) =>
      (await import('./merge.js')).merge(sources, options),
    );

  program
    .command('versions')
    .description('list the clients and service releases of the whole matrix')
    .option('--published', 'add newer client versions that cargo and go find; exit 2 if a look-up fails')
    .addOption(new Option('--github-output', 'print name=value lines for $GITHUB_OUTPUT').conflicts('json'))
    .addOption(jsonOption())
    .addHelpText('after', examples('parsec-conformance versions --published --json'))
    .action(async (options: VersionsOptions) => (await import('./versions.js')).versions(options));
}
