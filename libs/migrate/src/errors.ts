import { defineErrors } from '@kerf/diagnostics';

export const errors = defineErrors({
  'config-exists': { about: '`init` found a config, and never overwrites one.' },
  'nothing-to-init': { about: '`init` found no package, or no work tree to look in.' },
  'init-option-invalid': { about: '`init` cannot use the value of `--from`, `--remote` or `--config`.' },
  'hooks-unavailable': { about: '`hooks install` found no work tree, or no directory that can hold a hook.' },
  'hook-not-editable': { about: "kerf's markers in the hook are damaged, or the name for the old hook is taken." },
});
