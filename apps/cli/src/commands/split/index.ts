import type { CommandSpec } from '../../command';

export const splitCommands: readonly CommandSpec[] = [
  {
    name: 'split',
    summary: "Compute each package's own history, and print its newest commit",
    description:
      'With --prefix it needs no config, prints the commit id alone, and stands in for splitsh-lite, whose flags it also takes with one dash. It changes no ref but the one given to --target.',
    singleDashFlags: true,
    options: [
      { flags: '-p, --package <name>', description: 'Only this package of the config', repeatable: true },
      {
        flags: '--prefix <from[:to[:exclude...]]>',
        description: 'A directory from the top of the repository, its place in the split, and directories to leave out',
        repeatable: true,
      },
      { flags: '--origin <revision>', description: 'What to split (default: HEAD)' },
      { flags: '--target <ref>', description: 'Point this branch or ref at the split of the one package' },
      { flags: '--path <directory>', description: 'The repository, as with -C' },
      { flags: '--commit <revision>', description: 'Start the history at this commit' },
      {
        flags: '--git <mode>',
        description: "The history mode (default: the config's, else latest)",
        choices: ['latest', '<2.8.0', '<1.8.2'],
      },
      { flags: '--scratch', description: 'Ignore what is cached for these packages' },
      { flags: '--progress', description: 'Report on stderr how many commits were read and created' },
    ],
    examples: [
      { command: 'kerf split --origin v2.1.0', description: 'Every package of the config, at a tag' },
      {
        command: 'kerf split --prefix src/Http --target http-only',
        description: 'One directory as a branch, with no config',
      },
    ],
    load: () => import('./split'),
  },
];
