import { defineErrors } from '@kerf/diagnostics';

export const errors = defineErrors({
  usage: { about: 'An unknown command or flag, a missing argument, or flags that do not go together.' },
  'confirmation-needed': { about: 'The command asks before it writes, and there was nobody to answer.' },
  internal: { about: 'A bug in kerf. `KERF_DEBUG=1` shows where.' },
});
