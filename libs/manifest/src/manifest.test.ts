import { expect, test } from 'vitest';
import { findExclusion, parseManifest, parseManifestFile, requestedFeatures } from './index';

const feature = { ses: { require: { 'Async-Aws/Ses': '^1.7' } } };
const request = { 'Acme/Http': ['retry'] };

test.each([
  { feature, 'require-feature': request },
  { features: feature, 'require-features': request },
  { extra: { feature, 'require-feature': request } },
])('the spelling %j is read, without regard to the case of package names', (json) => {
  const manifest = parseManifest(json);
  expect(manifest.features.get('ses')?.require).toEqual(new Map([['async-aws/ses', '^1.7']]));
  expect(manifest.requireFeature).toEqual(new Map([['acme/http', ['retry']]]));
});

test('a wrong type is passed over in metadata, and named with its line in a file', () => {
  expect([...parseManifest({ require: { 'a/b': 1, 'c/d': '*' }, conflict: [] }).require.keys()]).toEqual(['c/d']);
  const bytes = Buffer.from('{\n"require": {\n"a/b": 1.10\n}}');
  expect(() => parseManifestFile(bytes, 'composer.json')).toThrow(
    expect.objectContaining({
      diagnostics: [expect.objectContaining({ location: { file: 'composer.json', line: 3, column: 1 } })],
    }),
  );
});

const { features } = parseManifest({
  feature: { a: { default: true }, b: { excludes: ['a'] }, all: { implies: ['b', 'all'] } },
});

test('a list replaces the defaults unless it names them', () => {
  expect(requestedFeatures(features, undefined)).toEqual(['a']);
  expect(requestedFeatures(features, [])).toEqual([]);
  expect(requestedFeatures(features, ['default', 'b'])).toEqual(['a', 'b']);
});

test('exclusions reach through implied features', () => {
  expect(findExclusion(features, ['a', 'all'])).toEqual(['b', 'a']);
  expect(findExclusion(features, ['all'])).toBeUndefined();
});
