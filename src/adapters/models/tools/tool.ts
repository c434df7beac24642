import type * as z from 'zod';
import { parseJson } from '../../../core/json.ts';
import type { ModelChoice } from './efforts.ts';

export interface ToolCall extends ModelChoice {
  /** The conversation to go on with. */
  sessionId?: string;
  /** Nobody will resume it, so the tool need not keep it. */
  isOneOff?: boolean;
}

export interface Output {
  stdout: string;
  stderr: string;
}

export interface Tokens {
  input: number;
  output: number;
}

export type ParsedOutput =
  { answer: string; sessionId?: string; tokens?: Tokens } | { error: string; status?: number | null };

/** How one AI command-line tool is started so that it can only answer, and how its output is read. */
export interface Tool {
  npmPackage: string;
  /** The variable to name when the tool says that it has no key. */
  keyVariable(call: ToolCall): string;
  /** Which of the user's variables it gets, besides those that any program needs. */
  inherits(name: string, call: ToolCall, env: NodeJS.ProcessEnv): boolean;
  env?: Record<string, string>;
  /** A policy file, which is written outside the tool's empty folder. */
  policy?: string;
  args(call: ToolCall, context: { env: NodeJS.ProcessEnv; policyPath: string }): string[];
  /** Undefined if the output is not in the tool's format. */
  read(output: Output): ParsedOutput | undefined;
}

export function flag(name: string, value: string | undefined): string[] {
  return value === undefined ? [] : [name, value];
}

/** Parses the lines that are JSON of this shape, and skips warnings and unknown events. */
export function jsonLines<T>(schema: z.ZodType<T>, text: string): T[] {
  return text.split('\n').flatMap((line) => (line.startsWith('{') && parseJson(line, schema)) || []);
}

/** The object that ends `text`, on one line or indented, whatever was printed before it. */
export function lastJsonObject<T>(schema: z.ZodType<T>, text: string): T | undefined {
  return parseJson(text.slice(text.lastIndexOf('\n{') + 1), schema) ?? jsonLines(schema, text).at(-1);
}
