import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { tempDir } from './repo.ts';

/** A folder to be the whole PATH. It holds node and git alone, so that no test can start an AI tool of the machine's. */
export function barePath() {
  const dir = tempDir();
  const git = process.env.PATH!.split(delimiter).map((entry) => join(entry, 'git'));
  symlinkSync(process.execPath, join(dir, 'node'));
  symlinkSync(git.find(existsSync)!, join(dir, 'git'));
  return dir;
}

const lines = (...events: unknown[]) => `${events.map((event) => JSON.stringify(event)).join('\n')}\n`;

/** What each tool prints for an answer, cut down to the fields that matter and some that must not. */
export const ANSWERS = {
  claude: (text: string, id: string) =>
    lines({ type: 'result', subtype: 'success', is_error: false, result: text, session_id: id }),
  gemini: (text: string, id: string) =>
    JSON.stringify({ session_id: id, response: text, stats: { models: {} } }, null, 2),
  codex: (text: string, id: string) =>
    lines(
      { type: 'thread.started', thread_id: id },
      { type: 'error', message: 'Reconnecting... 2/5' },
      { type: 'item.completed', item: { type: 'agent_message', text: 'Let me think.' } },
      { type: 'item.completed', item: { type: 'agent_message', text } },
      { type: 'item.completed', item: { type: 'error', message: 'Falling back' } },
      { type: 'turn.completed', usage: { input_tokens: 11, output_tokens: 3 } },
    ),
  opencode: (text: string, sessionID: string) =>
    lines(
      { type: 'step_start', sessionID, part: {} },
      { type: 'text', sessionID, part: { text } },
      { type: 'step_finish', sessionID, part: { reason: 'stop' } },
    ),
  copilot: (content: string, sessionId: string) =>
    lines(
      { type: 'user.message', data: { content: 'the question' } },
      { type: 'assistant.message', data: { content } },
      { type: 'result', sessionId, exitCode: 0 },
    ),
};

export interface Behaviour {
  stdout?: string;
  stderr?: string;
  code?: number;
  /** Code to run instead of ending. It sees `input`. */
  script?: string;
}

/** Programs with the tools' names that record how they were started. */
export class StandInTools {
  readonly dir = barePath();
  readonly env = { PATH: this.dir, PROOFMARK_DATA_DIR: tempDir() };

  install(name: string, { stdout = '', stderr = '', code = 0, script = '' }: Behaviour) {
    const source = `#!/usr/bin/env node
      const fs = require('node:fs');
      const input = fs.readFileSync(0, 'utf8');
      const call = { args: process.argv.slice(2), input, env: process.env, cwd: process.cwd(), files: fs.readdirSync('.') };
      fs.appendFileSync(${JSON.stringify(this.#log(name))}, JSON.stringify(call) + '\\n');
      process.stdout.write(${JSON.stringify(stdout)});
      process.stderr.write(${JSON.stringify(stderr)});
      process.exitCode = ${code};
      ${script}`;
    writeFileSync(join(this.dir, name), source, { mode: 0o755 });
    return this;
  }

  answering(name: keyof typeof ANSWERS, text = `${name} says yes`) {
    return this.install(name, { stdout: ANSWERS[name](text, `${name}-1`) });
  }

  calls(name: string) {
    const log = existsSync(this.#log(name)) ? readFileSync(this.#log(name), 'utf8') : '';
    return log
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  #log(name: string) {
    return join(this.dir, `${name}.calls`);
  }
}
