import { defineErrors } from '@kerf/diagnostics';

export const errors = defineErrors({
  'invalid-prefix': { about: 'A `--prefix` is not `from[:to[:exclude…]]` with paths inside the repository.' },
  'invalid-target': { about: '`--target` is no valid ref name, or is a branch that is checked out.' },
  'nothing-to-split': { about: 'The directory to split is missing, or is a file or a submodule.' },
  'prefixes-overlap': { about: 'Two directories of one package put different files at one path of the mirror.' },
});
