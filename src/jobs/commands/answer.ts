import { markAnswered, markApplied, type StoredCommand, unansweredCommands } from '../../adapters/db/commands.ts';
import { ensureComment, react } from '../../adapters/github/comments.ts';
import { isRefusal, unlessRefused } from '../../adapters/github/errors.ts';
import { hasWriteAccess } from '../../adapters/github/permissions.ts';
import { groupBy } from '../../core/collections.ts';
import { messageOf } from '../../core/errors.ts';
import { redact } from '../../core/redact.ts';
import { nearestName, shorten } from '../../core/words.ts';
import { code, prose } from '../../render/escape.ts';
import type { Command, CommandContext, Outcome } from './command.ts';
import { COMMANDS } from './registry.ts';

/** Words that people add to a bare command. Any other word is more likely a misspelt subcommand. */
const FILLER_WORD = /^(?:please|pls|again|now|this|it|the|my|thanks|\W*)$/i;

/** Carries out the commands that wait on a pull request or issue. A comment gets a reaction, or one reply. */
export async function answerCommands(context: CommandContext): Promise<void> {
  const { db, github, subject } = context;
  const waiting = await unansweredCommands(db, subject);
  for (const group of groupBy(waiting, ({ id, source, commentId }) =>
    commentId ? `${source}:${commentId}` : id,
  ).values()) {
    const replies = new Set<string>();
    for (const command of group) {
      const reply = command.appliedAt ? command.reply : await apply(context, command);
      if (reply) replies.add(reply);
    }

    const [{ id, source, commentId, threadId }] = group as [StoredCommand];
    if (replies.size > 0) {
      await unlessRefused(ensureComment(github, { ...subject, threadId }, `reply:${id}`, [...replies].join('\n\n')));
    } else if (source !== 'check-run' && commentId) {
      await unlessRefused(react(github, source, commentId));
    }
    await markAnswered(
      db,
      group.map((command) => command.id),
    );
  }
}

async function apply(context: CommandContext, stored: StoredCommand): Promise<string | undefined> {
  const { reply, effect } = await decide(context, stored).catch(explainRefusal);
  context.assertOwned();
  await context.db.transaction(async (tx) => {
    await effect?.(tx);
    await markApplied(tx, stored.id, reply);
  });
  return reply;
}

/** A retry would get the same answer, and the command would hold up everything behind it, the review included. */
function explainRefusal(error: unknown): Outcome {
  if (!isRefusal(error)) throw error;
  return {
    reply: prose(`GitHub refused a request that this command needs: ${shorten(redact(messageOf(error)), 300)}`),
  };
}

async function decide(context: CommandContext, stored: StoredCommand): Promise<Outcome> {
  const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(stored.args) ?? [];
  const subcommand = word.toLowerCase().replace(/[.,:!]$/, '');
  const family = COMMANDS.filter(({ words }) => words.startsWith(`${stored.name} `));
  const named = family.find(({ words }) => words === `${stored.name} ${subcommand}`);
  const command = named ?? COMMANDS.find(({ words }) => words === stored.name);
  if (!command || (!named && family.length > 0 && !FILLER_WORD.test(subcommand))) {
    const nearest = nearestName(
      subcommand,
      family.map(({ words }) => words.slice(stored.name.length + 1)),
    );
    const hint = nearest ? `Did you mean \`/${stored.name} ${nearest}\`?` : '`/review help` lists them.';
    return { reply: `There is no command ${code(`/${stored.name} ${subcommand.slice(0, 40)}`)}. ${hint}` };
  }

  const invocation = { ...stored, args: named ? rest : stored.args };
  const name = `\`/${command.words}\``;
  if (command.on === 'issue' && context.pull) return { reply: `${name} works on issues, and this is a pull request.` };
  if (command.on === 'pull-request' && !context.pull)
    return { reply: `${name} works on pull requests, and this is an issue.` };
  if (!(await isAllowed(context, command, stored))) {
    const who = command.who === 'author' ? "the pull request's author and people" : 'people';
    return { reply: `Only ${who} with write access can use ${name}.` };
  }
  if (command.on !== 'pull-request') return command.run(context, invocation);
  return context.pull ? command.run(context, invocation) : {};
}

async function isAllowed(
  { github, pull }: CommandContext,
  { who }: Command,
  { authorId, authorLogin }: StoredCommand,
): Promise<boolean> {
  if (who === 'anyone' || (who === 'author' && pull?.user?.id === authorId)) return true;
  return hasWriteAccess(github, { id: authorId, login: authorLogin });
}
