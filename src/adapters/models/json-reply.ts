import * as z from 'zod';
import { parseJson } from '../../core/json.ts';
import { type Model, ModelError, type ModelRequest } from './model.ts';

/** Finds the JSON in a reply: the whole text, or else each code fence, or else what its outermost braces hold. */
export function jsonCandidates(reply: string): unknown[] {
  // Local reasoning models print their reasoning first, and it can hold drafts of the answer.
  const text = reply.replace(/^\s*<think>[\s\S]*?<\/think>/, '').trim();
  const fences = [...text.matchAll(/^[ \t]*```\w*\r?\n([\s\S]*?)(?:^[ \t]*```[ \t]*\r?$|(?![\s\S]))/gm)].map(
    ([, body = '']) => body,
  );
  const braced = text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1);
  for (const sources of [[text], fences, [braced]]) {
    const values = sources.map((source) => parseJson(source, z.unknown())).filter((value) => value !== undefined);
    if (values.length > 0) return values;
  }
  return [];
}

/** Asks for JSON. `read` returns undefined for what it cannot use. An unusable or cut-off reply gets one more try. */
export async function askForJson<T>(
  model: Model,
  request: ModelRequest,
  read: (candidates: unknown[]) => T | undefined,
): Promise<T> {
  let problem = '';
  let next = request;
  for (let attempt = 0; attempt < 2; attempt++) {
    const reminder = problem && `\n\nYour last reply ${problem}. Reply briefly, with the JSON object alone.`;
    const { text, isCutOff, toolTranscript } = await model.ask({ ...next, prompt: next.prompt + reminder });
    const value = isCutOff ? undefined : read(jsonCandidates(text));
    if (value !== undefined) return value;
    problem = isCutOff ? 'was cut off' : 'was not the JSON that was asked for';
    next = { ...request, onStart: undefined };
    if (toolTranscript) next = { ...next, prompt: `${request.prompt}\n\n${toolTranscript}`, tools: {}, maxSteps: 1 };
  }
  throw new ModelError(`the model's reply ${problem}, twice`);
}
