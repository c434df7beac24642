import { saveDiscovery } from '../../adapters/db/discoveries.ts';
import { UserError } from '../../core/errors.ts';
import { shortSha } from '../../core/words.ts';
import { arePaths } from '../../features/discover/action.ts';
import type { Discovery } from '../../features/discover/discovery.ts';
import { explore, ROUNDS } from '../../features/discover/explore.ts';
import { isCandidate, isSensitive } from '../../features/discover/finding.ts';
import { choosePerspectives } from '../../features/discover/perspectives.ts';
import { scan } from '../../features/discover/scan.ts';
import { summaryComment } from '../../features/discover/summary.ts';
import { readTarget } from '../../features/discover/target.ts';
import { prose } from '../../render/escape.ts';
import { type DefaultBranch, fetchDefaultBranch } from '../default-branch.ts';
import { repositoryModel } from '../models.ts';
import type { Command, CommandContext, Invocation, Outcome } from './command.ts';

interface Request {
  input: string;
  flags: Partial<Record<'perspectives' | 'preset' | 'scope' | 'depth' | 'include-security', string>>;
}

const FLAG = /(?<!\S)--(?:(perspectives|preset|scope|depth)[= ]+(\S+)|(include-security)(?!\S))/g;

export const discover: Command = {
  words: 'discover',
  usage: '[PATHS or PROMPT]',
  summary: 'Search the default branch for issues',
  who: 'write',
  on: 'both',
  isSlow: true,
  run: (context, invocation) =>
    discoverAndStore(context, invocation).catch((error: unknown) => {
      if (error instanceof UserError) return { reply: prose(error.message) };
      throw error;
    }),
};

/** Backticks and quotes are removed, because people use them to keep Markdown from reading a glob's stars. */
export function parseRequest(args: string): Request {
  const bare = (text: string): string => text.trim().replace(/^([`"'])([^`"']*)\1$/, '$2');
  const flags = Object.fromEntries(
    [...args.matchAll(FLAG)].map(([, name, value = '', toggle]) => [name ?? toggle, bare(value)]),
  );
  const input = bare(args.replace(FLAG, ''));
  const [stray] = /^--\S+|(?<=\s)--[a-z-]+(?:[= ]\S+)?$/.exec(input) ?? [];
  if (stray)
    throw new UserError(
      `\`/discover\` does not take \`${stray}\`. It takes \`--perspectives\`, \`--preset\`, \`--scope\`, \`--depth\` and \`--include-security\`.`,
    );
  return { input, flags };
}

async function discoverAndStore(context: CommandContext, { id, args }: Invocation): Promise<Outcome> {
  const { details, ref, subject } = context;
  const request = parseRequest(args);
  const branch = await fetchDefaultBranch(context);
  // The defaults would read, and send to a model, what the config means to keep out.
  if (branch.configError) throw new UserError(branch.configError);
  const discovery = await runRequest(request, branch, context);

  const { steps } = discovery;
  const run = { id, repositoryId: ref.id, number: subject.number, headSha: branch.sha, input: args, steps };
  const rows = discovery.findings.map((finding) => ({
    ...finding,
    confidence: finding.certainty,
    isCandidate: isCandidate(finding),
    isSecurity: isSensitive(finding),
  }));
  const hidesSecurity = !details.private && request.flags['include-security'] === undefined;
  return {
    reply: summaryComment(discovery, `${details.default_branch} (${shortSha(branch.sha)})`, hidesSecurity),
    effect: (tx) => saveDiscovery(tx, run, rows),
  };
}

async function runRequest(
  { input, flags }: Request,
  { files, config }: DefaultBranch,
  context: CommandContext,
): Promise<Discovery> {
  const { sandbox, model, settings, ref } = context;
  const paths = await files.paths();
  const exists = (name: string): boolean => paths.some((path) => path === name || path.startsWith(`${name}/`));
  const words = exists(input) ? [input] : input.split(/(?<!,)\s+/);
  const isScan = words.length === 1 || arePaths(words, exists) || !!(flags.perspectives ?? flags.preset);
  const perspectives = choosePerspectives(flags.perspectives, flags.preset);
  const { depth = 'standard' } = flags;
  if (depth !== 'standard' && depth !== 'deep') throw new UserError('`--depth` is standard or deep.');

  const target = await readTarget(files, {
    patterns: flags.scope !== undefined ? [flags.scope] : isScan && input ? words : ['.'],
    ignore: config.ignore,
    // Asking for no bytes fetches the blobs, and holds none of them.
    prefetch: (paths) => files.files(paths, 0),
  });
  const fallbackModel = repositoryModel({ ...context, model: context.fallbackModel }, ref.id);
  const options = { config, sandbox, model, fallbackModel, tokenLimit: settings.tokenLimits.perReview };
  return isScan
    ? scan(target, perspectives, options)
    : explore(target, { prompt: input, maxRounds: ROUNDS[depth] }, options);
}
