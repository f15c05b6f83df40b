import type { CommandSpec } from '../../command';

export const completionCommands: readonly CommandSpec[] = [
  {
    name: 'completion',
    summary: 'Print a script that completes commands and flags in a shell',
    arguments: [{ syntax: '<shell>', description: 'bash, zsh or fish', suggestions: ['bash', 'zsh', 'fish'] }],
    examples: [
      { command: 'source <(kerf completion bash)', description: 'In ~/.bashrc; for zsh, the same after compinit' },
      { command: 'kerf completion fish > ~/.config/fish/completions/kerf.fish', description: 'For fish' },
    ],
    load: () => import('./completion'),
  },
];
