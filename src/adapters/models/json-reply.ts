import { jsonCandidates } from './json-candidates.ts';
import { type Model, ModelError, type ModelRequest } from './model.ts';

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
