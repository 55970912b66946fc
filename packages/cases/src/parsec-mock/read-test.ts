import { fromHex } from '@parsec-conformance/codec';
import { z } from 'zod';
import { ValueGenerators } from '../case/generators.js';
import { compileCases } from '../case/load.js';
import { isMapping, type Mapping } from '../case/mapping.js';
import { formatVersion } from '../format-version.js';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt, validate, withErrorLocation } from '../yaml/validate.js';
import { checkSpec } from './check-spec.js';
import { checkWildcards, compileSpec, cutAndPad } from './compile-spec.js';
import { mockTestOfCase } from './from-case.js';
import type { MockExchange, ExchangeBytes, MockTest } from './model.js';
import { deliverySchema } from './spec-schema.js';
import { extractWildcards } from './spec-wildcards.js';

export interface ReadTestOptions {
  /** What a client sends as its Unix peer credentials. */
  uid: number;
  warn: (warning: string) => void;
}

const base64 = z.union([z.string(), z.instanceof(Uint8Array)], 'expected base64').optional();
const specResponse = z.looseObject({ delivery: deliverySchema.optional() }).optional();

// As upstream's mock does, we serve test_data whatever the spec says. Only the delivery and the wildcards come from there.
const testSchema = z.object({
  formatVersion,
  spec: z.looseObject({ response: specResponse, result: specResponse }).nullish(),
  test_data: z.looseObject({ request: base64, response: base64, result: base64 }).optional(),
});

type TestData = NonNullable<z.infer<typeof testSchema>['test_data']>;

export function isCaseDocument({ value }: YamlDocument): boolean {
  return isMapping(value) && !('spec' in value || 'test_data' in value) && ('id' in value || 'call' in value);
}

function specOf({ value }: YamlDocument): Mapping {
  return isMapping(value) && isMapping(value['spec']) ? value['spec'] : {};
}

/** A file's only test takes the file's name. One of several takes its own, or else its number. */
export function nameOf(document: YamlDocument, index: number, count: number, stem?: string): string {
  if (stem !== undefined && count === 1) return stem;
  const own = specOf(document)['name'] ?? (isMapping(document.value) ? document.value['name'] : undefined);
  if (typeof own === 'string' || typeof own === 'number') return String(own).normalize();
  if (stem === undefined) throw errorAt(document, ['spec', 'name'], 'is missing');
  return index === 0 ? stem : `${stem}#${index + 1}`;
}

function bytesOf(document: YamlDocument, data: TestData, field: string, { warn }: ReadTestOptions): Buffer {
  const [encoded, hex] = [data[field], data[`${field}_hex`]];
  const compactHex = typeof hex === 'string' ? hex.replace(/\s/g, '').toLowerCase() : undefined;
  if (encoded === undefined) {
    const path = ['test_data', hex === undefined ? field : `${field}_hex`];
    if (compactHex !== undefined) return withErrorLocation(document, path, () => fromHex(compactHex));
    throw errorAt(document, path, hex === undefined ? 'is missing' : 'expected hex, in quotes');
  }
  const value = typeof encoded === 'string' ? { base64: encoded } : encoded;
  const bytes = Buffer.from(
    withErrorLocation(document, ['test_data', field], () => new ValueGenerators().bytes(value)),
  );
  if (compactHex !== undefined && compactHex !== bytes.toString('hex')) {
    const problem = `differs from ${field}, and ${field} is used`;
    warn(errorAt(document, ['test_data', `${field}_hex`], problem).message);
  }
  return bytes;
}

function framesOf(document: YamlDocument, data: TestData, options: ReadTestOptions): ExchangeBytes {
  const usesResultKey = !('response' in data) && ('result' in data || 'result_hex' in data);
  const request = bytesOf(document, data, 'request', options);
  if (request.length === 0) throw errorAt(document, ['test_data', 'request'], 'is empty');
  return { request, response: bytesOf(document, data, usesResultKey ? 'result' : 'response', options) };
}

function exchangeOf(
  document: YamlDocument,
  generators: ValueGenerators,
  options: ReadTestOptions,
): MockExchange {
  const { spec, test_data } = validate(document, testSchema);
  if (!spec && !test_data) throw errorAt(document, ['test_data'], 'is missing');
  const key = spec?.response ? 'response' : 'result';
  const { header, raw, delivery } = spec?.[key] ?? {};
  const { wildcards } = extractWildcards(document);

  const frames = test_data ? framesOf(document, test_data, options) : compileSpec(document, generators);
  const { request } = frames;
  let { response } = frames;
  if (test_data) {
    checkWildcards(document, request, wildcards);
    const hasFullSpec = spec?.['request'] !== undefined && (header ?? raw) !== undefined;
    const compiled = hasFullSpec ? checkSpec(document, { request, response }, key, options.warn) : undefined;
    // `generate` writes the response already cut and padded.
    if (!compiled?.response.equals(response))
      response = cutAndPad(document, key, response, delivery, generators);
  }
  return {
    choices: [{ request, response }],
    delivery: delivery && { ...delivery, cut_at: undefined, padding: undefined },
    ...(wildcards.length > 0 && { wildcards }),
    ...(isMapping(header) && header['provider'] === undefined && { echoesProvider: true }),
    times: 1,
    optional: false,
  };
}

/**
 * The tests in some documents, each of which is a test, a bare spec or a case.
 * `source` says where they came from, and its `stem` names a file's tests.
 */
export function readMockTests(
  documents: readonly YamlDocument[],
  source: { origin: string; stem?: string },
  options: ReadTestOptions,
): MockTest[] {
  const generators = new ValueGenerators();
  const others = documents.filter((document) => !isCaseDocument(document));
  const tests = others.map((document, index): MockTest => {
    const exchange = exchangeOf(document, generators, options);
    const { description } = specOf(document);
    return {
      name: nameOf(document, index, others.length, source.stem),
      description: typeof description === 'string' ? description : undefined,
      origin: others.length === 1 ? source.origin : `${source.origin} (document ${index + 1})`,
      exchanges: [exchange],
    };
  });
  const cases = compileCases(documents.filter(isCaseDocument));
  return [...tests, ...cases.map((one) => mockTestOfCase(one, options.uid))];
}
