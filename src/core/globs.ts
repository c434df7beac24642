import picomatch from 'picomatch';

/**
 * Matches paths as `.gitignore` does: a pattern with no inner slash matches at any depth, a folder
 * matches all below it, and a later `!pattern` takes paths back out. Configs also rely on `{a,b}` and on taking a
 * file back out of a matched folder. Git allows neither, so the `ignore` package cannot serve here.
 */
export function pathMatcher(patterns: readonly string[]): (path: string) => boolean {
  const rules = patterns.map((pattern) => {
    const negated = pattern.startsWith('!');
    const glob = pattern.slice(Number(negated)).replace(/\/+$/, '');
    const rooted = glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`;
    return { negated, matches: picomatch([rooted || '**', `${rooted}/**`], { dot: true, noextglob: true }) };
  });
  return (path) => rules.findLast(({ matches }) => matches(path))?.negated === false;
}
