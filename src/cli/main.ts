import { CommanderError } from 'commander';
import { buildProgram } from './program.ts';

// A reader such as `head` closes the pipe early, which is not an error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await buildProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError && error.exitCode === 0) process.exitCode = 0;
  else process.exitCode = (await import('./failure.ts')).reportFailure(error, process.argv.slice(2));
}
