#!/usr/bin/env node
// The command's entry. A command's own module is loaded only when it runs, so --help is quick.
import { CommanderError } from 'commander';
import { program, spreadSources } from './program.js';

const BAD_INPUT = 2;
const OTHER_FAILURE = 1;

async function reportFailure(error: unknown, argv: readonly string[]): Promise<number> {
  const { RaybeamError } = await import('../src/index.js');
  const usage = error instanceof CommanderError;
  const known = error instanceof RaybeamError;
  const code = known ? error.code : usage ? 'invalid-argument' : 'internal';
  const message = error instanceof Error ? error.message : String(error);
  // Commander has printed its own message.
  if (!usage)
    console.error(
      argv.includes('--debug') ? error : `error: ${message}${known ? '' : ' (--debug shows where)'}`,
    );
  if (argv.includes('--json')) console.log(JSON.stringify({ error: { code, message } }));
  return ['internal', 'cancelled', 'cannot-write', 'not-converged', 'no-device', 'device-lost'].includes(code)
    ? OTHER_FAILURE
    : BAD_INPUT;
}

const argv = process.argv.slice(2);
// A reader that closes the pipe early, such as head, is no failure of ours.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
try {
  await program().parseAsync(spreadSources(argv), { from: 'user' });
} catch (error) {
  const helpShown = error instanceof CommanderError && error.exitCode === 0;
  if (!helpShown) process.exitCode = await reportFailure(error, argv);
}
