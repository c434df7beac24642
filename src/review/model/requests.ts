import type { Config } from '../../core/config/schema.ts';
import type { Pass } from './passes.ts';
import { formatSection, type Section } from './plan.ts';
import { ABRIDGED_NOTE, passPrompt, quickPrompt, untrusted } from './prompts.ts';

/** What the requests of one part have in common. */
export interface PartWithContext {
  sections: readonly Section[];
  context: string;
  /** The headings of the change's deleted files. */
  deletions: string;
}

/** One conversation with the model. */
export interface PassRequest {
  /** One pass, or in a quick review all that need the part. */
  passes: readonly Pass[];
  sections: readonly Section[];
  prefix: string;
  prompt: string;
  /** The code in `prefix`, without the context. */
  diff: string;
}

/** The requests for some parts, in the order in which a short budget should go to them. */
export function requestsFor(
  parts: readonly PartWithContext[],
  passes: readonly Pass[],
  depth: Config['depth'],
): PassRequest[] {
  const requests = parts.flatMap((part) => {
    const readers = passes.filter((pass) => part.sections.some(({ readers }) => readers.has(pass)));
    return depth === 'quick' ? quickRequest(part, readers) : readers.map((pass) => passRequest(part, pass));
  });
  return requests.sort((a, b) => rank(a) - rank(b));
}

function rank({ passes, sections }: PassRequest): number {
  if (!sections.some(({ kind }) => kind === 'logic')) return 2;
  return passes.some(({ name }) => name === 'code-quality' || name === 'security') ? 0 : 1;
}

/** Only the logic is in the prefix, so that passes which differ in their other files still share it. */
function passRequest(part: PartWithContext, pass: Pass): PassRequest {
  const sections = part.sections.filter(({ readers }) => readers.has(pass));
  const show = (some: readonly Section[]): string =>
    some.map((section) => formatSection(section, section.readers.get(pass) ?? [])).join('');
  const logic = sections.filter(({ kind }) => kind === 'logic');
  const rest = logic.length > 0 ? show(sections.filter(({ kind }) => kind !== 'logic')) : '';
  const isAbridged = sections.some(({ rows, readers }) => readers.get(pass)?.length !== rows.length);
  const prompt = [
    rest && `## The change, continued\n${untrusted('diff', rest)}`,
    isAbridged && ABRIDGED_NOTE,
    passPrompt(pass),
  ];
  return {
    passes: [pass],
    sections,
    ...prefixOf(part, show(logic.length > 0 ? logic : sections)),
    prompt: prompt.filter(Boolean).join('\n\n'),
  };
}

function quickRequest(part: PartWithContext, passes: readonly Pass[]): PassRequest {
  const { sections } = part;
  const diff = sections.map((section) => formatSection(section, section.rows)).join('');
  return { passes, sections, ...prefixOf(part, diff), prompt: quickPrompt(passes) };
}

function prefixOf({ context, deletions }: PartWithContext, code: string): Pick<PassRequest, 'prefix' | 'diff'> {
  const diff = code + deletions;
  return { diff, prefix: `${context}## The change\n${untrusted('diff', diff)}` };
}
