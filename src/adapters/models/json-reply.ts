import { type Model, ModelError, type ModelRequest } from './model.ts';

/** The JSON values that a reply may be offering: the whole of it, each code fence, and its outermost braces. */
export function jsonCandidates(reply: string): unknown[] {
  // Local reasoning models think aloud first, drafts of the answer included.
  const text = reply.replace(/^\s*<think>[\s\S]*?<\/think>/, '').trim();
  const fences = [...text.matchAll(/^[ \t]*```\w*\r?\n([\s\S]*?)(?:^[ \t]*```[ \t]*\r?$|(?![\s\S]))/gm)].map(
    ([, body = '']) => body,
  );
  const braced = text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1);
  for (const sources of [[text], fences, [braced]]) {
    const values = sources.flatMap((source) => {
      try {
        return [JSON.parse(source) as unknown];
      } catch {
        return [];
      }
    });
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
  for (let attempt = 0; attempt < 2; attempt++) {
    const reminder = problem && `\n\nYour last reply ${problem}. Reply briefly, with the JSON object alone.`;
    const { text, isCutOff } = await model.ask({ ...request, prompt: request.prompt + reminder });
    const value = isCutOff ? undefined : read(jsonCandidates(text));
    if (value !== undefined) return value;
    problem = isCutOff ? 'was cut off' : 'was not the JSON that was asked for';
  }
  throw new ModelError(`the model's reply ${problem}, twice`);
}
