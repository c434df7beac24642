import { type DestinationStream, type Logger, pino } from 'pino';
import { messageOf, rootCause } from '../core/errors.ts';
import { redact } from '../core/redact.ts';

export type { Logger };

/** JSON lines on standard error, with anything that looks like a credential masked. */
export function createLogger(level: string, destination?: DestinationStream): Logger {
  const clean = (value: unknown): unknown => (typeof value === 'string' ? redact(value) : value);
  // An error's other fields can hold a whole request, with its headers and body.
  const err = (error: unknown): unknown => {
    const cause = rootCause(error);
    return { message: clean(messageOf(cause)), stack: clean(cause instanceof Error ? cause.stack : undefined) };
  };
  return pino(
    {
      level,
      serializers: { err },
      formatters: { level: (label) => ({ level: label }) },
      hooks: {
        logMethod(args, method) {
          method.apply(this, args.map(clean) as typeof args);
        },
      },
    },
    destination ?? pino.destination({ fd: 2, sync: true }),
  );
}
