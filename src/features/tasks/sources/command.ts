import { exec } from 'node:child_process';
import { hasCode, UserError } from '../../../core/errors.ts';
import { decodeText } from '../../../core/text.ts';
import { shorten } from '../../../core/words.ts';
import { tasksFromJson } from '../from-json.ts';
import { encodingNotes, type TaskSource } from '../source.ts';

export const TOOL_TIMEOUT_MS = 120_000;
const MAX_OUTPUT_BYTES = 64 * 1024 * 1024;

/** The user typed `command`, so it runs as their shell would run it. Nothing from a repository gets here. */
export function commandSource(command: string): TaskSource {
  return {
    async list() {
      const decoded = decodeText(await output(command));
      const tasks = tasksFromJson(decoded.text, 'command', 'the command');
      return { tasks, notes: encodingNotes("The command's output", decoded) };
    },
  };
}

function output(command: string): Promise<Buffer> {
  const options = { encoding: 'buffer', timeout: TOOL_TIMEOUT_MS, maxBuffer: MAX_OUTPUT_BYTES } as const;
  return new Promise((resolve, reject) => {
    exec(command, options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      let why = error.killed ? 'took over two minutes' : `exited with ${error.code ?? error.signal}`;
      if (hasCode(error, 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER')) why = 'printed over 64 MB';
      reject(new UserError(`The command ${why}. ${shorten(decodeText(stderr).text.trim(), 1000)}`.trim()));
    }).stdin?.end();
  });
}
