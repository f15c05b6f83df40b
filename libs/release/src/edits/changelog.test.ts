import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseCommit } from '../history/conventional';
import { changelogSections } from './changelog-entry';
import { addToChangelog } from './changelog-text';

function entry(...messages: string[]) {
  const commits = messages.map((message) => parseCommit('0'.repeat(40), message));
  const sections = changelogSections({ isNew: false, commits, features: [] }, []);
  return { version: '1.1.0', tag: 'v1.1.0', date: '2030-01-31', sections, otherwise: 'No changes.' };
}

test('a new changelog has a section for each kind of change', () => {
  const features = [
    { feature: 'smtp', kind: 'removed' },
    { feature: 'ses', kind: 'added', description: 'Send through SES' },
  ] as const;
  const commits = [
    'fix(smtp): close sockets',
    'chore: tidy',
    'feat!: rename\n\nBREAKING CHANGE: use `post`',
    'Speed up',
  ];
  const changes = { isNew: false, features, commits: commits.map((message) => parseCommit('0', message)) };
  expect(addToChangelog('', { ...entry(), sections: changelogSections(changes, []) })).toBe(`# Changelog

## 1.1.0 - 2030-01-31

### Breaking changes

- rename: use \`post\`

### Features

- **Breaking:** The feature \`smtp\` is removed.
- The feature \`ses\` is new: Send through SES

### Fixed

- **smtp:** close sockets

### Changed

- Speed up
`);
});

test('an Unreleased section is kept and dated, and its link moves on', () => {
  const before = `# Changelog

## [Unreleased]

### Fixed

- A fault that was noted here
- close sockets

## [1.0.0] - 2029-01-01

- First

[Unreleased]: https://example.org/compare/v1.0.0...HEAD
`;
  expect(addToChangelog(before, entry('fix: close sockets', 'fix: flush', 'feat: retry', 'wip'))).toBe(`# Changelog

## [1.1.0] - 2030-01-31

### Fixed

- A fault that was noted here
- close sockets
- flush

### Added

- retry

## [1.0.0] - 2029-01-01

- First

[Unreleased]: https://example.org/compare/v1.1.0...HEAD
[1.1.0]: https://example.org/compare/v1.0.0...v1.1.0
`);
});

test.each([
  ['## NOT RELEASED\n\n- Noted\n', '## 1.1.0 - 2030-01-31\n\n- Noted\n'],
  [
    '# Log\r\n\r\n## v1.0.0\r\n- Old',
    '# Log\r\n\r\n## v1.1.0 - 2030-01-31\r\n\r\nNo changes.\r\n\r\n## v1.0.0\r\n- Old\r\n',
  ],
  [
    'LOG\n===\n\n1.0\n---\n\n * Old\n',
    'LOG\n===\n\n1.1.0 - 2030-01-31\n------------------\n\nNo changes.\n\n1.0\n---\n\n * Old\n',
  ],
  ['1.1.0\n-----\n\n * Noted\n', '1.1.0 - 2030-01-31\n------------------\n\n * Noted\n'],
  ['```\n## Unreleased\n```\n', '```\n## Unreleased\n```\n\n## 1.1.0 - 2030-01-31\n\nNo changes.\n'],
])('%j keeps its style', (before, after) => {
  expect(addToChangelog(before, entry())).toBe(after);
});

test('a commit subject stays text', () => {
  const text = addToChangelog('', entry('fix: # <script> [a](b) in `a<b>`'));
  expect(text).toContain('- \\# \\<script> \\[a\\](b) in `a<b>`\n');
});

test('no line of a changelog is lost or reordered', () => {
  const line = fc.constantFrom('', '# Log', '## 1.0.0', '### Fixed', '- old', '```', 'text', '---', '[1.0.0]: url');
  fc.assert(
    fc.property(fc.array(line), (lines) => {
      const after = addToChangelog(lines.join('\n'), entry('fix: new')).split('\n');
      expect(after.join('\n')).toContain('1.1.0 - 2030-01-31');
      let at = 0;
      for (const kept of lines.filter(Boolean)) expect((at = after.indexOf(kept, at) + 1)).toBeGreaterThan(0);
    }),
  );
});
