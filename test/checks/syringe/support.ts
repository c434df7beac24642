import { syringeCheck } from '../../../src/checks/syringe/index.ts';
import { runCheck } from '../../support/checks.ts';

export const hook = (args: string, body = 'return 0;') => `DEFINE_HOOK(${args})\n{\n\t${body}\n}\n`;

/** Runs the check on one file, or on a change. `brief` has each finding as `rule severity`. */
export async function check(source, options = {}) {
  const trees = typeof source === 'object' && 'head' in source ? source : { head: { 'Hooks.cpp': source } };
  const result = await runCheck(syringeCheck, trees, options);
  const brief = result.diagnostics.map(({ rule, severity }) => `${rule.replace('syringe/', '')} ${severity}`).sort();
  const [first] = result.diagnostics;
  const hooks = result.fields?.hooks;
  return { ...result, hooks, brief, first, names: hooks?.map(({ name }) => name) };
}
