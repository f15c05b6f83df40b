import { defineErrors, ExitCode } from '@kerf/diagnostics';

const exitCode = ExitCode.noSolution;

export const errors = defineErrors({
  'no-solution': {
    about: 'No set of versions meets all requirements. The details give the chain of causes.',
    exitCode,
  },
  'feature-not-offered': { about: 'A feature is asked of a package, and no version that fits has it.', exitCode },
  'feature-without-package': { about: 'A feature is asked of a package that nothing requires.', exitCode },
  'features-exclude-each-other': { about: 'Two features that exclude each other are both asked for.', exitCode },
  'search-limit': { about: 'The search for versions stopped at one of its limits, with no answer either way.' },
});
