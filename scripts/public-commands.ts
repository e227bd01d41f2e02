// Prints every command of dist/ with its arguments and flags. `npm run api` writes the snapshot that the tests compare with.
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Argument, Command, Option } from 'commander';
import { program } from '../dist/cli/program.js';

export const COMMANDS_SNAPSHOT = 'api/commands.txt';

function withValues(name: string, { argChoices, defaultValue }: Argument | Option): string {
  const choices = argChoices ? ` of ${argChoices.join(', ')}` : '';
  return `  ${name}${choices}${defaultValue === undefined ? '' : ` = ${JSON.stringify(defaultValue)}`}`;
}

export function publicCommands(command: Command = program(), path: string = command.name()): string {
  const lines = [
    path,
    ...command.registeredArguments.map((argument) => {
      const name = `${argument.name()}${argument.variadic ? '...' : ''}`;
      return withValues(argument.required ? `<${name}>` : `[${name}]`, argument);
    }),
    ...command.options
      .map((option) => withValues(`${option.flags}${option.mandatory ? ' (needed)' : ''}`, option))
      .sort(),
  ];
  const children = command.commands.map((child) => publicCommands(child, `${path} ${child.name()}`));
  return [`${lines.join('\n')}\n`, ...children].join('\n');
}

if (import.meta.url === pathToFileURL(process.argv[1]).href)
  writeFileSync(COMMANDS_SNAPSHOT, publicCommands());
