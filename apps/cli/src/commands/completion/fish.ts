import type { Flag, Words } from './words';

function quoted(text: string): string {
  return `'${text.replace(/[\\']/g, '\\$&')}'`;
}

function offered(words: readonly string[]): string {
  return `-a ${quoted(words.map(quoted).join(' '))}`;
}

function flagLine(start: string, { names, takesValue, choices, description }: Flag): string {
  const forms = names.map((name) => (name.startsWith('--') ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`));
  const value = choices ? ['-x', offered(choices)] : takesValue ? ['-r'] : [];
  return [start, ...forms, ...value, '-d', quoted(description)].join(' ');
}

/** Fish's own tests would take the value of `-C` for a command, and `hooks install` for `install`. */
function commandTest(globalFlags: readonly Flag[]): string {
  const withValue = globalFlags.filter(({ takesValue }) => takesValue).flatMap(({ names }) => names);
  return `function __kerf_command_is
    set -l previous
    for word in (commandline -opc)[2..-1]
        if not string match -q -- '-*' $word; and not contains -- "$previous" ${withValue.join(' ')}
            test "$word" = "$argv[1]"
            return
        end
        set previous $word
    end
    test -z "$argv[1]"
end`;
}

export function fishScript({ commands, globalFlags }: Words): string {
  const commandLines = commands.flatMap(({ name, summary, next, flags }) => {
    const start = `complete -c kerf -n '__kerf_command_is ${name}'`;
    return [
      `complete -c kerf -n '__kerf_command_is; or __kerf_command_is help' -f -a ${name} -d ${quoted(summary)}`,
      ...(next.length > 0 ? [`${start} -f ${offered(next)}`] : []),
      ...flags.map((flag) => flagLine(start, flag)),
    ];
  });
  const globalLines = globalFlags.map((flag) => flagLine('complete -c kerf', flag));
  return [commandTest(globalFlags), ...globalLines, ...commandLines].join('\n');
}
