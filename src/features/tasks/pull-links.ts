// Which issues a pull or merge request says that it is for.
import type { OpenPull } from '../../adapters/github/open-pulls.ts';
import { visibleText } from '../triage/text.ts';

export interface Link {
  pull: number;
  /** Such as `a closing keyword`. */
  by: string;
}

const REFERENCE = String.raw`(?:(?:([\w.-]+(?:/[\w.-]+)+))?#|GH-|https?://[^/\s]+/([\w./-]+?)/(?:-/)?issues/)(\d+)\b`;

/** GitHub wants a keyword before each issue. GitLab knows more verbs, and takes a list after one. */
const CLOSING = {
  github: new RegExp(String.raw`\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?)(?:: ?| )${REFERENCE}`, 'gi'),
  gitlab: new RegExp(
    String.raw`\b(?:(?:clos|resolv)(?:e[sd]?|ing)|fix(?:e[sd]|ing)?|implement(?:s|ed|ing)?):? (?:issues? )?${REFERENCE}(?:,? (?:and )?${REFERENCE}){0,50}`,
    'gi',
  ),
};

/** Before a number, these make it a version, a date or a counter. `patch-1` is what GitHub's editor names a branch. */
const VERSIONED = new Set(
  `v ver version release releases rel rc alpha beta stable lts patch sprint week milestone iteration phase part step
   round try attempt take draft rev copy backup node nodejs npm deno bun python py java jdk openjdk kotlin go golang
   ruby rails php perl rust edition swift dotnet net gcc clang llvm cpp cuda es typescript ts react angular vue svelte
   next vite webpack eslint electron django laravel symfony spring gradle qt gtk postgres postgresql pg mysql redis
   ubuntu debian fedora centos rhel alpine windows win macos ios android xcode sdk utf sha http tls iso rfc cve`.split(
    /\s+/,
  ),
);

export function issueOfBranch(branch: string): number | undefined {
  if (/^(?:dependabot|renovate|releases?)\//i.test(branch)) return undefined;
  const [number = '', before = ''] = branch.split('-').reverse();
  if (!branch.includes('-') || !/^[1-9]\d{0,8}$/.test(number)) return undefined;
  const word = before.toLowerCase().split(/[/_]/).at(-1) ?? '';
  const isDate = /(?:19|20)\d\d-\d\d?(?:-\d\d?)?$/.test(branch) && !/^(?:19|20)\d\d$/.test(number);
  const isVersion =
    VERSIONED.has(word) || /^v?\d+(?:\.\d+)+$|^v\d+$/.test(word) || (/^\d+$/.test(word) && number.length < 3);
  return isDate || isVersion ? undefined : Number(number);
}

/** By issue number. `repository` is the path that a reference must have, if it has one. */
export function linksInPulls(
  pulls: readonly OpenPull[],
  repository: string,
  host: keyof typeof CLOSING,
): Map<number, Link> {
  const links = new Map<number, Link>();
  const anyReference = new RegExp(REFERENCE, 'gi');
  for (const { number: pull, title, body, branch } of pulls) {
    const add = (issue: number | undefined, by: string): void => {
      if (issue && !links.has(issue)) links.set(issue, { pull, by });
    };
    // A template's example, such as `<!-- Fixes #123 -->`, is no link.
    const text = `${title}\n${visibleText(body)}`.replace(/`[^`\n]*`/g, '.').replace(/[ \t*]+/g, ' ');
    for (const [phrase] of text.matchAll(CLOSING[host])) {
      for (const [, short, long, issue] of phrase.matchAll(anyReference)) {
        if ((short ?? long ?? repository).toLowerCase() === repository.toLowerCase())
          add(Number(issue), 'a closing keyword');
      }
    }
    for (const [, issue] of title.matchAll(/\(#(\d+)\)/g)) add(Number(issue), 'its title');
    add(issueOfBranch(branch), 'its branch');
    // GitLab's "Create merge request" puts the number first.
    if (host === 'gitlab') add(Number(/^(\d+)-\D/.exec(branch)?.[1]), 'its branch');
  }
  return links;
}
