import { buffer } from 'node:stream/consumers';
import { UserError } from '../../core/errors.ts';
import { decodeText } from '../../core/text.ts';

const CONVERSATION_ID = /^(?:[0-9a-f-]{36}|ses_\w+)$/;

/** A conversation's id, or true for the last one. */
export type Resume = string | true | undefined;

/** In `--continue "And then?"` and `--continue And then?`, the flag's value is really the start of the question. */
export function separateId(resume: Resume, words: string[]): { resume: Resume; asked: string[] } {
  if (typeof resume !== 'string' || CONVERSATION_ID.test(resume)) return { resume, asked: words };
  const isUnquoted = !/[\d_-]/.test(resume) && words.length > 1;
  const isProse = words.length === 0 || /\s/.test(resume) || isUnquoted;
  return isProse ? { resume: true, asked: [resume, ...words] } : { resume, asked: words };
}

export async function readQuestion(words: string[]): Promise<string> {
  const question = words.join(' ') === '-' ? decodeText(await buffer(process.stdin)).text : words.join(' ');
  if (!question.trim()) throw new UserError('There is no question. Give one, or `-` to read it from standard input.');
  return question;
}
