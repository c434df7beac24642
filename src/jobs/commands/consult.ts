import { readCommitChange } from '../../adapters/git/commit-change.ts';
import { readIssue } from '../../adapters/github/issues.ts';
import { TokenBudget } from '../../adapters/models/budget.ts';
import { BYTES_PER_TOKEN, ModelError } from '../../adapters/models/model.ts';
import { maskSecrets } from '../../checks/secrets/mask.ts';
import { redact } from '../../core/redact.ts';
import { paragraphs, shorten } from '../../core/words.ts';
import { diffContext } from '../../features/consult/context.ts';
import { code, prose } from '../../render/escape.ts';
import { passage } from '../../render/passage.ts';
import { UNTRUSTED_RULE, untrusted } from '../../review/model/prompts.ts';
import type { Command, CommandContext, Invocation } from './command.ts';
import { threadContext } from './thread-context.ts';

const SYSTEM = `A maintainer asks for a second opinion on a pull request or an issue. Answer the question directly and briefly, and say what you cannot tell from the material. Write plain paragraphs, lists and code blocks, with no links, tables or emphasis.

${UNTRUSTED_RULE}`;

const MAX_ANSWER_LENGTH = 20_000;

export const consult: Command = {
  words: 'consult',
  usage: 'QUESTION',
  summary: "Ask the operator's model about this pull request or issue, or in a finding's thread about that finding",
  who: 'write',
  on: 'both',
  isSlow: true,
  async run(context, invocation) {
    const question = invocation.args;
    const { model, settings } = context;
    if (!question.trim()) return { reply: 'Put the question on the same line: `/consult QUESTION`.' };
    if (!model) return { reply: '`/consult` needs a model, and the operator has set none (`PROOFMARK_MODEL`).' };

    const { perReview } = settings.tokenLimits;
    const maxLength = Math.floor(Math.min(model.contextTokens, perReview) * BYTES_PER_TOKEN * 0.6);
    const { text, thread, omission } = await readSubject(context, invocation, maxLength);
    const subject = untrusted(context.pull ? 'pull request' : 'issue', text);
    const prompt = paragraphs(subject, omission, thread, `## The question\n${question}`);
    try {
      const reply = await model.ask({ system: SYSTEM, prompt, meters: [new TokenBudget(perReview)] });
      const answer = redact(reply.text).trim();
      if (!answer) throw new ModelError('the model said nothing');
      const remarks = [
        `Answered by ${code(model.name)}. This is an opinion, and no part of the review.`,
        omission,
        reply.isCutOff && 'The answer was cut off.',
        answer !== reply.text.trim() && 'Secrets were redacted from it.',
      ];
      return { reply: `${passage(answer, MAX_ANSWER_LENGTH)}\n\n<sub>${remarks.filter(Boolean).join(' ')}</sub>` };
    } catch (error) {
      if (error instanceof ModelError) return { reply: prose(`There is no answer: ${error.message}.`) };
      throw error;
    }
  },
};

async function readSubject(
  context: CommandContext,
  invocation: Invocation,
  maxLength: number,
): Promise<{ text: string; thread?: string; omission?: string }> {
  const { pull, github, subject } = context;
  const { title = '', body } = pull ?? (await readIssue(github, subject.number)) ?? {};
  const masked = await maskSecrets(`${title}\n\n${body ?? ''}`);
  const description = shorten(masked, pull ? Math.floor(maxLength / 5) : maxLength);
  if (!context.pull) return { text: description };

  const checkout = await context.checkout();
  const change = await readCommitChange(context.cache, checkout, checkout.trusted.config.ignore);
  const thread = await threadContext(context, invocation, change, Math.floor(maxLength / 2));
  // The finding's file comes first, in case the diff does not fit.
  const files = change.files.toSorted((a, b) => Number(b.path === thread.file) - Number(a.path === thread.file));
  const room = maxLength - description.length - thread.text.length;
  const { text, omission } = await diffContext({ ...change, files }, room);
  return { text: `${description}\n\n${text}`, thread: thread.text, omission };
}
