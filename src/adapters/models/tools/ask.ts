import { delimiter } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { writeFileAtomically } from '../../../core/atomic-write.ts';
import type { ToolName } from '../../../core/config/consult.ts';
import { UserError } from '../../../core/errors.ts';
import { redact } from '../../../core/redact.ts';
import { shorten } from '../../../core/words.ts';
import { withToolNetwork } from '../../network/child-env.ts';
import { installCommand, locate, searchPath, TOOLS } from './registry.ts';
import { MAX_OUTPUT_MB, type ProcessResult, runProgram } from './run.ts';
import type { Tokens, ToolCall } from './tool.ts';
import { emptyFolder } from './workspace.ts';

export interface ToolRequest extends ToolCall {
  tool: ToolName;
  prompt: string;
  timeoutMs: number;
}

export interface ToolAnswer {
  text: string;
  sessionId?: string;
  tokens?: Tokens;
  /** The output was not in the tool's format, and `text` is all of it. */
  isRaw: boolean;
  /** Secrets were masked in `text`. */
  isRedacted: boolean;
}

/** Every tool gets these variables, which it needs to find its credentials and the network. */
const COMMON_VARIABLES =
  /^(?:HOME|USER|LOGNAME|TMPDIR|LANG|LC_ALL|XDG_\w+_(?:HOME|DIR)|DBUS_SESSION_BUS_ADDRESS|ALL_PROXY|SSL_CERT_DIR)$/i;
const AUTH_FAILURE =
  /not (?:logged|signed) in|unauthori[sz]ed|authenticat|auth method|credential|api[ _-]?key|\b401\b|missing environment variable/i;

/** Neither may start with a dash, or it would be read as a flag. */
const MODEL_ID = /^[A-Za-z0-9][\w.:/@[\]-]{0,199}$/;
const SESSION_ID = /^[A-Za-z0-9][\w-]{0,127}$/;

/** Sends a prompt to one of the tools. A failure is a `UserError` that says what to do. */
export async function askTool(request: ToolRequest, env: NodeJS.ProcessEnv): Promise<ToolAnswer> {
  const { tool: name, model, sessionId, prompt, timeoutMs } = request;
  if (!MODEL_ID.test(model)) throw new UserError(`"${model}" is not a model id.`);
  if (sessionId !== undefined && !SESSION_ID.test(sessionId)) {
    throw new UserError(`"${sessionId}" is not a conversation id.`);
  }
  const command = locate(name, env);
  if (!command)
    throw new UserError(`${name} is not installed, or not on the PATH. Install it: ${installCommand(name)}`);

  const tool = TOOLS[name];
  const cwd = await emptyFolder(name, env);
  const policyPath = `${cwd}-policy.toml`;
  if (tool.policy) await writeFileAtomically(policyPath, tool.policy);
  const inherited = Object.entries(env).filter(
    ([key]) => COMMON_VARIABLES.test(key) || tool.inherits(key, request, env),
  );
  const result = await withToolNetwork(env, (network) =>
    runProgram({
      command,
      args: tool.args(request, { env, policyPath }),
      cwd,
      env: {
        ...Object.fromEntries(inherited),
        ...network,
        PATH: searchPath(env).join(delimiter),
        NO_COLOR: '1',
        DO_NOT_TRACK: '1',
        ...tool.env,
      },
      // The tools read a prompt that starts with a slash or an exclamation mark as one of their own commands.
      input: /^\s*[/!]/.test(prompt) ? `Question: ${prompt}` : prompt,
      timeoutMs,
    }),
  );
  const keys = inherited.flatMap(([key, value = '']) =>
    /KEY|TOKEN|SECRET/.test(key) && value.length >= 8 ? value : [],
  );
  return parseAnswer(result, request, keys);
}

function parseAnswer(result: ProcessResult, request: ToolRequest, keys: string[]): ToolAnswer {
  const { tool: name } = request;
  if (result.cutOff === 'time') throw new UserError(`${name} timed out after ${request.timeoutMs / 1000} s.`);
  if (result.cutOff === 'size') throw new UserError(`${name} printed more than ${MAX_OUTPUT_MB} MB.`);

  const parsed = TOOLS[name].read(result);
  const failure = (message: string, status?: number | null): UserError => {
    const detail = shorten(redact(stripVTControlCharacters(message), keys).trim(), 1000);
    const hint =
      status === 401 || AUTH_FAILURE.test(message)
        ? `\nSet ${TOOLS[name].keyVariable(request)}, or sign in to ${name}.`
        : '';
    return new UserError(`${name} failed: ${detail || `exit code ${result.exitCode}, and no output`}${hint}`);
  };
  if (parsed && 'error' in parsed) throw failure(parsed.error, parsed.status);
  if (result.exitCode !== 0) throw failure(lastLines(result.stderr.trim() || result.stdout));

  const message = (parsed?.answer ?? result.stdout).trim();
  if (!message) throw new UserError(`${name} gave an empty answer.`);
  const text = redact(message, keys);
  const sessionId = parsed?.sessionId && SESSION_ID.test(parsed.sessionId) ? parsed.sessionId : undefined;
  return { text, sessionId, tokens: parsed?.tokens, isRaw: !parsed, isRedacted: text !== message };
}

/** Keeps the last lines without the stack trace, because tools print the cause after their warnings. */
function lastLines(text: string): string {
  return text
    .split('\n')
    .filter((line) => line.trim() && !/^\s+at /.test(line))
    .slice(-8)
    .join('\n');
}
