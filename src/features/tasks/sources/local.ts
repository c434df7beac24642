import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { diskSource } from '../../../adapters/git/disk-source.ts';
import { UserError } from '../../../core/errors.ts';
import { MAX_FILE_BYTES } from '../../../core/limits.ts';
import { decodeText, isBinary } from '../../../core/text.ts';
import { readChecklist } from '../checklist.ts';
import { encodingNotes, type TaskSource } from '../source.ts';
import type { Task } from '../task.ts';

const FILES = ['plan.md', 'tasks.md', 'todo.md'];

/** The unchecked boxes in the task files at `root`, whatever the letter case of their names. */
export function localSource(root: string): TaskSource {
  return {
    async list() {
      const present = (await readdir(root)).sort();
      const names = FILES.flatMap((wanted) => present.filter((name) => name.toLowerCase() === wanted));
      const files = await diskSource(root, async () => names).read(names, MAX_FILE_BYTES);
      const notes = names.length > 0 ? [] : [`There is no PLAN.md, tasks.md or TODO.md in ${root}.`];
      const tasks = new Map<string, Task>();
      for (const name of names) {
        const file = files.get(name);
        if (!file) {
          notes.push(`${name} is a link or a folder, and was not read.`);
          continue;
        }
        if (file.size > MAX_FILE_BYTES) throw new UserError(`${name} is over 1 MB.`);
        if (isBinary(file.bytes)) throw new UserError(`${name} is not a text file.`);
        const decoded = decodeText(file.bytes);
        notes.push(...encodingNotes(name, decoded));
        const url = pathToFileURL(join(root, name)).href;
        for (const { line, ...box } of readChecklist(name, decoded.text)) {
          tasks.set(box.id, { ...box, key: `local:${box.id}`, source: 'local', url: `${url}#L${line}` });
        }
      }
      return { tasks: [...tasks.values()], notes };
    },
  };
}
