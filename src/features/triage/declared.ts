// What an issue's author said outright, in a form's field or a title's prefix.
import type { LabelRole } from '../../core/config/triage.ts';
import { type Facet, facetOfRole, meaningOf, roleInFacet } from './label-names.ts';
import { type IssueText, visibleText } from './text.ts';

export interface Declaration {
  role: LabelRole;
  reason: string;
}

const FIELDS: readonly [Facet, RegExp][] = [
  ['type', /^(?:(?:issue|request|report) )?(?:type|kind|category)(?: of (?:issue|request))?$|^what (?:kind|type) of /],
  ['priority', /^(?:priority|urgency|severity)$/],
  ['size', /^(?:size|effort|estimated (?:size|effort))$/],
];

const PREFIX_WORDS = new Map<string, LabelRole>([
  ['fix', 'bug'],
  ['crash', 'bug'],
  ['regression', 'bug'],
  ['fr', 'feature'],
  ['rfe', 'feature'],
  ['proposal', 'feature'],
  ['suggestion', 'feature'],
  ['idea', 'feature'],
  ['q', 'question'],
  ['help', 'question'],
]);

/** At most one for each facet. `issue` is clipped already. */
export function readDeclarations({ title, body }: IssueText): Map<Facet, Declaration> {
  const declarations = new Map<Facet, Declaration>();
  for (const declaration of [...fromForm(body), ...fromTitle(title)]) {
    const facet = facetOfRole(declaration.role);
    if (!declarations.has(facet)) declarations.set(facet, declaration);
  }
  return declarations;
}

/** A form renders as a heading above its answer. Older templates write `Type: Bug` on one line. */
function* fromForm(body: string): Generator<Declaration> {
  const lines = visibleText(body)
    .split('\n')
    .map((line) => line.replace(/<\/?\w{1,6}>|[*_]/g, '').trim())
    .filter((line) => line && !/^- \[ \]/.test(line));
  for (const [index, line] of lines.entries()) {
    const [, hashes, name = '', inline] = /^(#+ )?([a-z ]{4,60})(?:[:?] *(.*))?$/i.exec(line) ?? [];
    const [facet] = FIELDS.find(([, pattern]) => pattern.test(name.trim().toLowerCase())) ?? [];
    const answer = (inline || (hashes && lines[index + 1]) || '').replace(/^- \[x\] /i, '');
    const role = facet && roleInFacet(facet, answer.replace(/ (?:[-–]|\().*/, ''));
    if (role) yield { role, reason: `the form's field "${name.trim()}" says "${answer.slice(0, 40)}"` };
  }
}

function* fromTitle(title: string): Generator<Declaration> {
  const prefix =
    /[^\p{L}\p{N}[(【]*(?:[[(【]([^\])】]{1,30})[\])】]|([\p{L}\p{N} ]{1,30}?)(?:\([^)]*\))?!?(?::| - ))/uy;
  for (let match = prefix.exec(title); match; match = prefix.exec(title)) {
    const word = (match[1] ?? match[2] ?? '').trim();
    const role = PREFIX_WORDS.get(word.toLowerCase()) ?? meaningOf(word)?.role;
    if (role) yield { role, reason: `the title begins with "${word}"` };
  }
}
