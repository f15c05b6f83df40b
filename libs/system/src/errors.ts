import { defineErrors } from '@kerf/diagnostics';

export const errors = defineErrors({
  'file-access': {
    about: 'A file could not be read or written: permissions, a full disk, or a directory in its place.',
  },
  'path-outside-repository': { about: 'A path leads out of the repository or into `.git`, perhaps through a symlink.' },
  'program-not-found': { about: 'A program that kerf needs could not be started.' },
});
