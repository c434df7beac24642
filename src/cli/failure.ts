import { CommanderError } from 'commander';
import { messageOf, UserError } from '../core/errors.ts';
import { redact } from '../core/redact.ts';
import { printable } from '../render/escape.ts';
import { toJson } from '../render/json.ts';
import { EXIT } from './exit-codes.ts';

/** Says why a command failed and returns its exit code. With `--format json`, standard output gets a document too. */
export function reportFailure(error: unknown, args: readonly string[]): number {
  const message = redact(messageOf(error).replace(/^error: /, ''));
  // Commander has printed its own message.
  if (!(error instanceof CommanderError)) {
    const isExpected =
      error instanceof UserError || (error instanceof Error && ('code' in error || 'exitCode' in error));
    const detail = !isExpected && error instanceof Error && error.stack ? redact(error.stack) : message;
    process.stderr.write(`proofmark: ${printable(detail)}\n`);
  }
  // Read from the raw arguments, as the failure may be that they do not parse.
  if (/(?:^|\0)--format[=\0]json(?:\0|$)/i.test(args.join('\0'))) process.stdout.write(toJson({ error: message }));
  return EXIT.error;
}
