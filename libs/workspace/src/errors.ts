import { defineErrors, ExitCode } from '@kerf/diagnostics';

export const errors = defineErrors({
  'config-not-found': { about: 'No kerf config was found in this directory or above it.' },
  'config-syntax': { about: 'The config is not valid YAML, or its code does not run.' },
  'config-invalid': { about: 'The config has an unknown key, or a value of the wrong kind.' },
  'config-not-editable': { about: 'A command has to change the config, which is code or lies outside the repository.' },
  'config-not-staged': { about: '`check --staged` found no config in the index, or a code config that differs there.' },
  'no-packages': { about: "The config's `packages` take no directory." },
  'package-not-a-directory': { about: 'A path in `packages` is a file, a symlink or a submodule.' },
  'package-unnamed': { about: "A package's composer.json has no valid `name`." },
  'member-version-invalid': { about: "A member's `version`, in the config or its manifest, is not a version." },
  'unresolved-merge': { about: 'A file that kerf reads from the index has an unresolved merge conflict.' },
  'duplicate-package': { about: 'Two directories hold packages of one name.' },
  'duplicate-mirror': { about: 'Two packages have one mirror.' },
  'unknown-package': { about: 'A name given in the config or on the command line is no package of the workspace.' },
  'remote-variable-unset': { about: 'A remote uses an environment variable that is unset or empty.' },
  'shard-invalid': { about: '`--shard` is not of the form I/N, with I from 1 to N.' },
  'git-needed': { about: 'The command needs a git repository.' },
  'work-tree-needed': { about: 'The command writes files, and the repository is bare.' },
  'unknown-feature': {
    about: 'A member asks for, implies or excludes a feature that is not declared.',
    exitCode: ExitCode.noSolution,
  },
  'feature-of-unrequired-package': {
    about: 'A member asks for a feature of a package that it does not require.',
    exitCode: ExitCode.noSolution,
  },
  'feature-contradiction': {
    about: 'Features that exclude each other are asked for together, or one implies what it excludes.',
    exitCode: ExitCode.noSolution,
  },
  'feature-package-clash': {
    about: "A feature's metapackage would take the name or directory of something that kerf did not generate.",
  },
  'feature-class-invalid': { about: 'The feature class has no place, or a file that kerf did not generate is there.' },
  'readme-markers': { about: "A README's markers for the feature table do not form one pair." },
  'record-invalid': { about: 'kerf.generated.json is damaged, or from a newer kerf.' },
  'constraints-clash': {
    about: "Members' constraints on one dependency cannot all hold.",
    exitCode: ExitCode.noSolution,
  },
  'constraints-differ': { about: "With `root.same-constraints`, members' constraints on one dependency differ." },
  'dependency-not-found': { about: '`bump` found nothing that requires the package.' },
  'generated-stale': { about: 'A file is not what `sync` would write.', exitCode: ExitCode.outOfDate },
  'feature-not-in-config': {
    about: 'A manifest has a feature block that kerf did not write and the config lacks.',
    exitCode: ExitCode.outOfDate,
  },
});
