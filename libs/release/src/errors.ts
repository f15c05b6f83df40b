import { defineErrors, ExitCode } from '@kerf/diagnostics';

export const errors = defineErrors({
  'release-version-invalid': { about: 'The version, level or pre-release stage is not one that can be released.' },
  'release-version-not-higher': { about: 'The version is not above the last release that the branch reaches.' },
  'release-version-taken': { about: 'The version has a tag already, on another line or in the upstream repository.' },
  'release-version-too-small': { about: 'The features changed more than the version admits. `--force` overrides it.' },
  'release-feature-in-use': {
    about: "A feature would vanish within the constraint of a sibling's release that asks for it.",
  },
  'release-package-choice': { about: '`-p` is missing where a version needs it, or is given where it has no meaning.' },
  'release-self-version': { about: 'A package pins `self.version` of a sibling that has its own versions.' },
  'release-not-installable': {
    about: 'The versions that would exist after the release cannot be installed together.',
    exitCode: ExitCode.noSolution,
  },
  'release-tag-invalid': { about: "The config's tag template gives a name that git refuses, or the same name twice." },
  'release-dirty-tree': { about: 'The work tree has uncommitted changes or untracked files, or a merge is under way.' },
  'release-no-identity': { about: 'Git has no name and e-mail address for the commit and the tag.' },
  'release-wrong-branch': { about: 'HEAD is detached, or the branch is not one to release this version from.' },
  'release-behind-upstream': { about: 'The upstream repository has commits or release tags that the clone lacks.' },
  'release-needs-git': { about: 'Releasing needs system git and a work tree.' },
  'release-git-failed': { about: 'Git, one of its hooks or its signing program refused the commit or the tag.' },
  'release-command-failed': { about: 'A `before-commit` or `after-push` command failed.' },
  'release-upstream-failed': {
    about: "The monorepo's own remote cannot be reached, or refused the push.",
    exitCode: ExitCode.mirrors,
  },
  'release-running': { about: 'Another `kerf release` is running in this repository.' },
  'release-unfinished': { about: 'Another release was interrupted, and has to be finished or aborted first.' },
  'release-incomplete': {
    about: 'A release is partly published, or could not be undone. The same command finishes it.',
    exitCode: ExitCode.mirrors,
  },
  'release-cannot-abort': { about: 'The release is published in part, or other commits build on it.' },
  'release-journal-invalid': { about: 'The journal of an interrupted release is damaged, or is from a newer kerf.' },
});
