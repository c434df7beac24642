import * as z from 'zod';
import type { ModelTool } from '../../adapters/models/model.ts';
import { holdsSecrets, maskSecrets } from '../../checks/secrets/mask.ts';
import { pathClassifier } from '../../core/classify.ts';
import { chunks } from '../../core/collections.ts';
import type { Snapshot } from '../../core/snapshot.ts';
import { decodeText, isBinary } from '../../core/text.ts';
import { shorten } from '../../core/words.ts';
import { plainExcerpt } from './excerpt.ts';
import { untrusted } from './prompts.ts';

export const MAX_STEPS = 6;

const LINES_PER_READ = 200;
const MAX_RESULT_LENGTH = 12_000;
const MAX_MATCHES = 30;
const MAX_SEARCHED_FILES = 3000;
const MAX_SEARCHED_BYTES = 200_000;
const SEARCH_BATCH = 300;

/** A model's only reach: reading and searching what git lists in `files`, with secrets masked. */
export function readOnlyTools(files: Snapshot, ignore: readonly string[]): Record<string, ModelTool> {
  const classify = pathClassifier(ignore, '');
  const isAllowed = (path: string): boolean => classify(path) !== 'ignored' && !holdsSecrets(path);
  const result = (text: string): string => untrusted('tool result', shorten(text, MAX_RESULT_LENGTH));

  const readFile: ModelTool<{ path: string; line?: number }> = {
    description: `Reads up to ${LINES_PER_READ} numbered lines of a file in the repository.`,
    input: z.object({ path: z.string(), line: z.number().optional().describe('The first line to read') }),
    async run({ path, line = 1 }) {
      const wanted = path.replace(/^\.\//, '');
      // The listing leaves out `.git` and whatever git ignores, which a work tree has on disk.
      const bytes = isAllowed(wanted) && (await files.paths()).includes(wanted) ? await files.bytes(wanted) : undefined;
      if (!bytes || isBinary(bytes)) return 'There is no such readable file.';
      const lines = (await maskSecrets(decodeText(bytes).text)).split('\n');
      const first = Math.max(1, Math.floor(line));
      return result(
        `${plainExcerpt(lines, { line: first, endLine: first + LINES_PER_READ - 1 })}\n(${lines.length} lines in all)`,
      );
    },
  };

  const search: ModelTool<{ text: string; folder?: string }> = {
    description: 'Finds the lines in the repository that hold a text, exactly as written. It is no regular expression.',
    input: z.object({
      text: z.string().min(2),
      folder: z.string().optional().describe('Search only below this folder'),
    }),
    async run({ text, folder = '' }) {
      const prefix = folder.replace(/^\.?\/?$|^\.\//, '');
      const paths = (await files.paths()).filter(
        (path) => path.startsWith(prefix) && isAllowed(path) && !classify(path),
      );
      const matches: string[] = [];
      for (const batch of chunks(paths.slice(0, MAX_SEARCHED_FILES), SEARCH_BATCH)) {
        for (const [path, { size, bytes }] of await files.files(batch, MAX_SEARCHED_BYTES)) {
          const content = size <= MAX_SEARCHED_BYTES && !isBinary(bytes) ? decodeText(bytes).text : '';
          if (!content.includes(text)) continue;
          // Matched after masking, so that a secret cannot be spelt out by searching for its start.
          for (const [index, line] of (await maskSecrets(content)).split('\n').entries()) {
            if (line.includes(text)) matches.push(`${path}:${index + 1}: ${shorten(line.trim(), 200)}`);
            if (matches.length === MAX_MATCHES) return result(`${matches.join('\n')}\n(there may be more)`);
          }
        }
      }
      const caveat = paths.length > MAX_SEARCHED_FILES ? '\n(not all files were searched: name a folder)' : '';
      return result((matches.join('\n') || 'No line holds that text.') + caveat);
    },
  };
  return { read_file: readFile, search };
}
