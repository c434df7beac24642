import { fixBytes } from '../../src/adapters/git/fix-bytes.ts';
import { agentsCheck } from '../../src/checks/agents/index.ts';
import { runCheck } from '../support/checks.ts';

export async function lint(head, { base = {}, config = {} } = {}) {
  return (await runCheck(agentsCheck, { base, head }, { config })).diagnostics;
}

/** Each finding at medium or above, as `severity rule:line`. */
export async function seriousFindings(head, options = {}) {
  const serious = (await lint(head, options)).filter(({ severity }) => severity !== 'low');
  return serious.map(({ severity, rule, line }) => `${severity} ${rule}:${line}`);
}

/** The text of the last of `files`, after the fixes of one rule. */
export async function fixed(files, rule) {
  const [path, text] = Object.entries(files).at(-1)!;
  const fixes = (await lint(files)).flatMap((found) => (found.file === path && found.rule === rule && found.fix) || []);
  return fixBytes(Buffer.from(text), fixes).bytes.toString();
}
