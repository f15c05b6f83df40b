import { defineErrors } from '@kerf/diagnostics';

export const errors = defineErrors({
  'invalid-version': { about: 'A text that should be a Composer version is not one.' },
  'invalid-constraint': { about: 'A text that should be a Composer version constraint is not one, or is too long.' },
});
