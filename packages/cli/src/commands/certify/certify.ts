import { certify, renderCertificate } from '@parsec-conformance/certify';
import { UserError } from '@parsec-conformance/support';
import type { Runtime } from '@parsec-conformance/targets';
import { interruption } from '../../interrupt.js';
import { print, printJson, progress } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';

export interface CertifyFlags {
  service?: string;
  serviceBin?: string;
  suite?: string;
  case?: string[];
  verbose?: boolean;
  runtime: Runtime;
  json?: boolean;
}

export async function certifyCommand(flags: CertifyFlags): Promise<void> {
  const { suite, runtime, verbose } = flags;
  const service = flags.serviceBin === undefined ? flags.service : { bin: flags.serviceBin };
  if (service === undefined) {
    throw new UserError('There is no service to certify against.', {
      remedy: 'Give a release, as in --service 1.5.0, or your own build with --service-bin PATH.',
    });
  }
  const certificate = await certify({
    service,
    suite,
    cases: flags.case,
    runtime,
    progress,
    signal: interruption(),
  });
  if (flags.json) printJson(certificate);
  else print(renderCertificate(certificate, { verbose }));
  process.exitCode = certificate.counts.contradicted > 0 ? exitCodes.notFine : exitCodes.fine;
}
