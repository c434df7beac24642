import type { Capabilities } from './capabilities.ts';
import type { CallOptions, Prompt } from './types.ts';

type Message = Prompt[number];
type Part = Exclude<Message['content'], string>[number];

const ONE_MORE_STEP = 'You can use tools once more. After that you must answer.';
const NO_MORE_STEPS = 'You can use no more tools. Give your answer now.';
const NO_TOOLS = 'No tools are available. Answer from what you have been shown.';
const CACHE_MARK = { anthropic: { cacheControl: { type: 'ephemeral' } }, bedrock: { cachePoint: { type: 'default' } } };

/** The prompt and the tools for one step of a conversation, in a form that the server accepts. */
export function prepareStep(options: CallOptions, maxSteps: number, capabilities: Capabilities): CallOptions {
  const prompt = withStepNotes(options.prompt, maxSteps);
  const isLast = prompt.filter(({ role }) => role === 'tool').length >= maxSteps - 1;
  const mark = (messages: Prompt): Prompt => (capabilities.cacheMarks ? withCacheMarks(messages) : messages);
  if (!options.tools?.length) return { ...options, prompt: mark(prompt) };
  if (capabilities.tools && (!isLast || capabilities.toolChoiceNone))
    return { ...options, prompt: mark(prompt), toolChoice: { type: isLast ? 'none' : 'auto' } };

  const text = toolTranscript(options.prompt) ?? NO_TOOLS;
  const opening = prompt.flatMap((message): Prompt => {
    if (message.role === 'user') return [{ ...message, content: [...message.content, { type: 'text', text }] }];
    return message.role === 'system' ? [message] : [];
  });
  return { ...options, prompt: mark(opening), tools: undefined, toolChoice: undefined };
}

/**
 * The notes follow a tool's result, because Mistral refuses a user's message after a tool's:
 * https://github.com/aaif-goose/goose/issues/5998
 */
function withStepNotes(prompt: Prompt, maxSteps: number): Prompt {
  let stepsLeft = maxSteps;
  return prompt.map((message) => {
    if (message.role !== 'tool') return message;
    stepsLeft--;
    const last = message.content.at(-1);
    if (stepsLeft > 2 || last?.type !== 'tool-result') return message;
    const value = `${textOf(last)}\n\n${stepsLeft === 2 ? ONE_MORE_STEP : NO_MORE_STEPS}`;
    return { ...message, content: [...message.content.slice(0, -1), { ...last, output: { type: 'text', value } }] };
  });
}

/** Marks the shared prefix and the last two rounds of tool results. Anthropic allows four marks. */
function withCacheMarks(prompt: Prompt): Prompt {
  const rounds: Prompt = prompt.filter(({ role }) => role === 'tool').slice(-2);
  return prompt.map((message) => {
    if (rounds.includes(message)) return { ...message, providerOptions: CACHE_MARK };
    if (message.role !== 'user') return message;
    const content = message.content.map((part) =>
      part.providerOptions?.proofmark?.isPrefix ? { ...part, providerOptions: CACHE_MARK } : part,
    );
    return { ...message, content };
  });
}

/** The tool calls so far and their results as plain text, for a request that offers no tools. */
export function toolTranscript(prompt: Prompt): string | undefined {
  const entries = prompt.flatMap((message, index) =>
    partsOf(message).flatMap((result) => {
      if (result.type !== 'tool-result') return [];
      const call = prompt
        .slice(index - 1, index)
        .flatMap(partsOf)
        .find((part) => part.type === 'tool-call' && part.toolCallId === result.toolCallId);
      return `## You called ${result.toolName} ${call ? textOf(call) : ''}\n${textOf(result)}`;
    }),
  );
  return entries.length > 0 ? [...entries, NO_MORE_STEPS].join('\n\n') : undefined;
}

/** The text that every server counts as input. Earlier reasoning is left out, because many drop it. */
export function promptText(prompt: Prompt): string {
  return prompt.flatMap(partsOf).map(textOf).join('\n');
}

function partsOf({ content }: Message): Part[] {
  return typeof content === 'string' ? [{ type: 'text', text: content }] : content;
}

function textOf(part: Part): string {
  if (part.type === 'text') return part.text;
  if (part.type === 'tool-call') return JSON.stringify(part.input);
  if (part.type !== 'tool-result' || !('value' in part.output)) return '';
  return typeof part.output.value === 'string' ? part.output.value : JSON.stringify(part.output.value);
}
