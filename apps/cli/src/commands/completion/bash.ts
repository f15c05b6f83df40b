import type { Flag, Words } from './words';

function namesOf(flags: readonly Flag[]): string[] {
  return flags.flatMap(({ names }) => names);
}

/** With no words, the shell offers file names. It would not quote a choice such as `<1.8.2`, so that is left out. */
function valueCases(command: string, flags: readonly Flag[]): string[] {
  return flags
    .filter(({ takesValue }) => takesValue)
    .map(({ names, choices = [] }) => {
      const patterns = names.map((name) => `${command}:${name}`).join('|');
      return `    ${patterns}) words='${choices.filter((choice) => /^[\w.-]+$/.test(choice)).join(' ')}' ;;`;
    });
}

/** Bash cuts `--flag=value` into three words, and zsh leaves it whole. */
export function bashScript({ commands, globalFlags }: Words): string {
  const names = commands.map(({ name }) => name);
  const commandCases = commands.map(
    ({ name, flags, next }) => `    ${name}) flags='${namesOf(flags).join(' ')}'; words='${next.join(' ')}' ;;`,
  );
  const allValueCases = [
    ...commands.flatMap(({ name, flags }) => valueCases(name, flags)),
    ...valueCases('*', globalFlags),
  ];
  return `_kerf() {
  local current="\${COMP_WORDS[COMP_CWORD]}" previous='' prefix='' command='' flags='' words='${names.join(' ')}' word
  COMPREPLY=()
  for word in "\${COMP_WORDS[@]:1:$((COMP_CWORD - 1))}"; do
    case "$previous" in --) return ;; esac
    case "$previous:$word" in
      *:=) continue ;;
      ${namesOf(globalFlags.filter(({ takesValue }) => takesValue)).join(':*|')}:*) ;;
      *:${names.join('|*:')}) command="\${command:-$word}" ;;
    esac
    previous="$word"
  done
  case "$previous" in --) COMPREPLY=($(compgen -c -- "$current")); return ;; esac
  case "$current" in
    =) current='' ;;
    --*=*) previous="\${current%%=*}"; prefix="$previous="; current="\${current#*=}" ;;
  esac
  case "$command" in
${commandCases.join('\n')}
  esac
  case "$current" in -*) words="$flags ${namesOf(globalFlags).join(' ')}" ;; esac
  case "$command:$previous" in
${allValueCases.join('\n')}
  esac
  for word in $(compgen -W "$words" -- "$current"); do COMPREPLY+=("$prefix$word"); done
}
complete -o default -F _kerf kerf`;
}

export function zshScript(words: Words): string {
  return `autoload -U +X bashcompinit && bashcompinit\n${bashScript(words)}`;
}
