import { commands, type CommandSpec, globalOptions, type OptionSpec } from '@kerf/cli';
import { code, page, prose, table } from './markdown';

function optionRows(options: readonly OptionSpec[] = []): string[][] {
  return options
    .filter(({ hidden }) => !hidden)
    .map(({ flags, description, choices, repeatable }) => [
      code(flags),
      [
        description,
        choices && `One of ${choices.map(code).join(', ')}`,
        repeatable && !/repeat/i.test(description) && 'May be repeated',
      ]
        .filter(Boolean)
        .join('. '),
    ]);
}

function section({ name, summary, description, arguments: positional = [], options, examples }: CommandSpec): string[] {
  const rows = [...positional.map(({ syntax, description }) => [code(syntax), description]), ...optionRows(options)];
  return [
    `## kerf ${name}`,
    prose([`${summary}.`, description].filter(Boolean).join(' ')),
    table(['Takes', 'Meaning'], rows),
    ['```sh', ...examples.flatMap(({ command, description }) => [`# ${description}`, command]), '```'].join('\n'),
  ];
}

export function commandsPage(): string {
  const overview = commands.map(({ name, summary }) => [`[${name}](#kerf-${name.replace(' ', '-')})`, summary]);
  return page(
    'Commands',
    table(['Command', 'Does'], overview),
    'Results go to stdout; progress and errors go to stderr. [Errors](errors.md) has the exit codes. Every command takes:',
    table(['Flag', 'Meaning'], optionRows(globalOptions)),
    ...commands.flatMap(section),
  );
}
