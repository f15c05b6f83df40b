import type { CommandSpec, OptionSpec } from '../../command';

type ScriptWriter = (commands: readonly CommandSpec[], globalOptions: readonly OptionSpec[]) => string;

function flagsOf(option: OptionSpec): string[] {
  return option.flags.split(/[ ,|]+/).filter((word) => word.startsWith('-'));
}

function visible(options: readonly OptionSpec[] = []): OptionSpec[] {
  return options.filter((option) => !option.hidden);
}

/** Commands by their first word; `hooks install` is a subcommand of `hooks`. */
function byFirstWord(commands: readonly CommandSpec[]): Map<string, CommandSpec[]> {
  const groups = new Map<string, CommandSpec[]>();
  for (const command of commands) {
    const [word = ''] = command.name.split(' ');
    groups.set(word, [...(groups.get(word) ?? []), command]);
  }
  return groups;
}

function subcommandsOf(group: readonly CommandSpec[]): string[] {
  return group.flatMap(({ name }) => name.split(' ').slice(1));
}

const bash: ScriptWriter = (commands, globalOptions) => {
  const groups = [...byFirstWord(commands)];
  const optionsOf = (group: readonly CommandSpec[]): OptionSpec[] => group.flatMap(({ options }) => visible(options));
  const flagCases = groups.map(
    ([word, group]) =>
      `    ${word}) flags='${optionsOf(group).flatMap(flagsOf).join(' ')}'; words='${subcommandsOf(group).join(' ')}' ;;`,
  );
  const valueCases = [
    ...groups.map(([word, group]) => [word, optionsOf(group)] as const),
    ['*', globalOptions] as const,
  ]
    .flatMap(([word, options]) =>
      options.filter(({ flags }) => flags.includes('<')).map((option) => ({ word, option })),
    )
    .map(({ word, option }) => {
      const choices = (option.choices ?? []).filter((choice) => /^[\w.-]+$/.test(choice));
      return `    ${flagsOf(option)
        .map((flag) => `${word}:${flag}`)
        .join('|')}) words='${choices.join(' ')}' ;;`;
    });
  const names = groups.map(([word]) => word);
  return `_kerf() {
  local current="\${COMP_WORDS[COMP_CWORD]}" command='' flags='' words='${names.join(' ')}' word
  for word in "\${COMP_WORDS[@]:1:$((COMP_CWORD - 1))}"; do
    case "$word" in ${names.join('|')}) command="$word"; break ;; esac
  done
  case "$command" in
${flagCases.join('\n')}
  esac
  case "$current" in -*) words="$flags ${globalOptions.flatMap(flagsOf).join(' ')} --help" ;; esac
  case "$command:\${COMP_WORDS[COMP_CWORD - 1]}" in
${valueCases.join('\n')}
  esac
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _kerf kerf`;
};

const zsh: ScriptWriter = (commands, globalOptions) =>
  `autoload -U +X bashcompinit && bashcompinit\n${bash(commands, globalOptions)}`;

const fish: ScriptWriter = (commands, globalOptions) => {
  const quote = (text: string): string => `'${text.replace(/[\\']/g, '\\$&')}'`;
  const optionLine = (condition: string, option: OptionSpec): string => {
    const names = flagsOf(option).map((flag) =>
      flag.startsWith('--') ? `-l ${flag.slice(2)}` : `-s ${flag.slice(1)}`,
    );
    const value = option.choices
      ? ` -x -a ${quote(option.choices.map(quote).join(' '))}`
      : option.flags.includes('<')
        ? ' -r'
        : '';
    return `complete -c kerf${condition} ${names.join(' ')}${value} -d ${quote(option.description)}`;
  };
  const lines = [...byFirstWord(commands)].flatMap(([word, group]) => {
    const inCommand = ` -n '__fish_seen_subcommand_from ${word}'`;
    return [
      `complete -c kerf -n __fish_use_subcommand -f -a ${word} -d ${quote(group[0]?.summary ?? '')}`,
      ...subcommandsOf(group).map((subcommand) => `complete -c kerf${inCommand} -f -a ${subcommand}`),
      ...group.flatMap(({ options }) => visible(options).map((option) => optionLine(inCommand, option))),
    ];
  });
  return [...globalOptions.map((option) => optionLine('', option)), ...lines].join('\n');
};

export const SCRIPT_WRITERS: ReadonlyMap<string, ScriptWriter> = new Map(Object.entries({ bash, zsh, fish }));
