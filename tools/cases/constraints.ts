// Checks @kerf/constraint against a file of composer/semver's answers: tsx tools/cases/constraints.ts FILE
import { readFileSync } from 'node:fs';
import { matches, parseVersion, tryParseConstraint, tryParseVersion } from '@kerf/constraint';

interface Cases {
  versions: { version: string; normalized: string; stability: string }[];
  'invalid-versions': string[];
  constraints: { constraint: string; matches: string[] }[];
  'invalid-constraints': string[];
}

interface Outcome {
  input: string;
  found: string;
  expected: string;
}

const INVALID = 'invalid';

function describeVersion(text: string): string {
  const version = tryParseVersion(text);
  return version ? `${version.normalized} ${version.stability}` : INVALID;
}

function describeConstraint(text: string, { versions }: Cases): string {
  const constraint = tryParseConstraint(text);
  if (!constraint) return INVALID;
  const texts = versions.map(({ version }) => version);
  return texts.filter((version) => matches(constraint, parseVersion(version))).join(' ');
}

function run(cases: Cases): Outcome[] {
  const version = (input: string, expected: string): Outcome => ({ input, expected, found: describeVersion(input) });
  const constraint = (input: string, expected: string): Outcome => ({
    input,
    expected,
    found: describeConstraint(input, cases),
  });
  return [
    ...cases.versions.map((one) => version(one.version, `${one.normalized} ${one.stability}`)),
    ...cases['invalid-versions'].map((text) => version(text, INVALID)),
    ...cases.constraints.map((one) => constraint(one.constraint, one.matches.join(' '))),
    ...cases['invalid-constraints'].map((text) => constraint(text, INVALID)),
  ];
}

const [file] = process.argv.slice(2);
if (!file) {
  console.error('usage: tsx tools/cases/constraints.ts FILE');
  process.exit(2);
}
const outcomes = run(JSON.parse(readFileSync(file, 'utf8')) as Cases);
const failures = outcomes.filter(({ found, expected }) => found !== expected);
for (const { input, found, expected } of failures) console.log(`FAIL "${input}": ${found}, expected ${expected}`);
console.log(`${outcomes.length - failures.length} passed, ${failures.length} failed`);
process.exitCode = failures.length > 0 || outcomes.length === 0 ? 1 : 0;
