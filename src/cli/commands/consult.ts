import { buffer } from 'node:stream/consumers';
import { projectRoot } from '../../adapters/git/work-tree.ts';
import { installCommand, installedTools, toolNamed } from '../../adapters/models/tools/registry.ts';
import { type Effort, TOOL_NAMES, type ToolName } from '../../core/config/consult.ts';
import { UserError } from '../../core/errors.ts';
import { decodeText } from '../../core/text.ts';
import { consult, type Outcome } from '../../features/consult/consult.ts';
import { type Context, diffContext, fileContext, promptWith } from '../../features/consult/context.ts';
import { printable } from '../../render/escape.ts';
import { toJson } from '../../render/json.ts';
import { loadLocalChange } from '../../review/local/change.ts';
import { loadLocalConfig } from '../../review/local/config.ts';
import { canAsk, pick, warn } from '../dialogue.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat } from '../options.ts';

interface ConsultFlags {
  tool?: string;
  effort?: Effort;
  model?: string;
  context: string;
  continue?: string | true;
  timeout: number;
  config?: string;
  format: PlainFormat;
}

const ID_SHAPE = /^(?:[0-9a-f-]{36}|ses_\w+)$/;

export async function run(words: string[], flags: ConsultFlags): Promise<number> {
  const { resume, asked } = separateId(flags.continue, words);
  const question = await readQuestion(asked);
  const root = await projectRoot(process.cwd());
  const config = await loadLocalConfig(root, flags.config);
  const outcomes = await consult({
    project: root,
    prompt: promptWith(question, await readContext(root, flags)),
    tools: flags.tool === undefined ? undefined : [...new Set(flags.tool.split(',').map(toolNamed))],
    effort: flags.effort,
    model: flags.model,
    resume,
    timeoutMs: flags.timeout * 1000,
    overrides: config.consult,
    env: process.env,
    chooseTool,
    warn,
  });

  const [only] = outcomes.length === 1 ? outcomes : [];
  if (only && 'error' in only) throw new UserError(only.error);
  if (flags.format === 'json') process.stdout.write(toJson(only ?? { answers: outcomes }));
  else process.stdout.write(printable(outcomes.map(describe).join('\n')));
  return outcomes.some((outcome) => 'error' in outcome) ? EXIT.error : EXIT.pass;
}

/** In `--continue "And then?"` and `--continue And then?`, what was taken for an id begins the question. */
function separateId(resume: ConsultFlags['continue'], words: string[]): { resume?: string | true; asked: string[] } {
  if (typeof resume !== 'string' || ID_SHAPE.test(resume)) return { resume, asked: words };
  const isUnquoted = !/[\d_-]/.test(resume) && words.length > 1;
  const isProse = words.length === 0 || /\s/.test(resume) || isUnquoted;
  return isProse ? { resume: true, asked: [resume, ...words] } : { resume, asked: words };
}

async function readQuestion(words: string[]): Promise<string> {
  const question = words.join(' ') === '-' ? decodeText(await buffer(process.stdin)).text : words.join(' ');
  if (!question.trim()) throw new UserError('There is no question. Give one, or `-` to read it from standard input.');
  return question;
}

async function readContext(root: string, { context, config }: ConsultFlags): Promise<Context | undefined> {
  if (context === 'none') return undefined;
  if (/^file=./.test(context)) return fileContext(root, process.cwd(), context.slice('file='.length));
  if (context !== 'diff') throw new UserError(`--context takes diff, file=PATH or none, not "${context}".`);
  const diff = await diffContext((await loadLocalChange({ config })).change);
  if (diff.omission) warn(diff.omission);
  else if (!diff.text) warn('Nothing changed, so the question goes without a diff.');
  return diff.text ? diff : undefined;
}

async function chooseTool(): Promise<ToolName> {
  const installed = installedTools(process.env);
  if (installed.length === 0) {
    const commands = TOOL_NAMES.map((tool) => `  ${tool}: ${installCommand(tool)}`);
    throw new UserError(['No AI tool is installed. Install one:', ...commands].join('\n'));
  }
  const chosen = installed.length === 1 ? installed[0] : canAsk() && (await pick('Which tool?', installed));
  if (!chosen) throw new UserError(`Choose with --tool. Installed: ${installed.join(', ')}.`);
  return chosen;
}

function describe(outcome: Outcome): string {
  if ('error' in outcome) return `## ${outcome.tool}\n\n${outcome.error}\n`;
  const { tool, model, effort, duration_ms, response, session_id } = outcome;
  const facts = [
    model,
    `${effort} effort`,
    `${(duration_ms / 1000).toFixed(1)} s`,
    session_id && `conversation ${session_id}`,
  ];
  return `## ${tool} (${facts.filter(Boolean).join(', ')})\n\n${response}\n`;
}
