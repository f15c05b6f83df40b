import { defineErrors, ExitCode } from '@kerf/diagnostics';

const exitCode = ExitCode.mirrors;

export const errors = defineErrors({
  'no-ref-to-push': { about: 'HEAD is detached, and neither the CI nor a branch or tag says which ref is meant.' },
  'not-a-branch-or-tag': { about: 'A `--ref` names no branch or tag, or names both.' },
  'no-mirrors': { about: 'No package of the chosen refs has a `remote`.' },
  'tag-signing-failed': { about: "`sign-mirror-tags` is on, and git could not sign a mirror's tag." },
  'split-disagrees': {
    about: 'A split commit holds another composer.json or composer.lock than the commit that was checked.',
    exitCode: ExitCode.outOfDate,
  },
  'mirror-diverged': { about: 'A branch of a mirror has commits that the split of the monorepo lacks.', exitCode },
  'mirror-tag-elsewhere': { about: 'A mirror has a tag of the same name on other content.', exitCode },
  'mirror-behind': { about: '`verify` found that mirrors lack refs or commits.', exitCode },
  'mirror-read-back': { about: 'A mirror accepted a push, but does not show the ref afterwards.', exitCode },
  'mirror-held-back': { about: 'A package was not tagged, because a package that it requires could not be.', exitCode },
  'mirror-foreign-content': { about: '`adopt` found content on a mirror that the monorepo never had.', exitCode },
  'mirror-not-continued': { about: '`adopt` found no one history that continues all branches of a mirror.', exitCode },
  'adopted-commits-gone': { about: 'A mirror no longer has the commits at which it was adopted.', exitCode },
  'adoption-record-invalid': { about: 'kerf.adopted.json is damaged, or from a newer kerf.' },
});
