import { basename } from 'node:path';
import { uniqueBy } from '../../core/collections.ts';
import { messageOf } from '../../core/errors.ts';
import type { Diagnostic } from '../../core/finding.ts';
import { createDiagnostic } from '../../core/rule.ts';
import { plural } from '../../core/words.ts';
import { endOf, hex, isOwn, keyOf, type ListedHook } from './hook.ts';
import { HookIndex } from './hook-index.ts';
import type { GameCode } from './machine/game-code.ts';
import { PatchedGame } from './machine/patched-game.ts';
import type { Version } from './project.ts';
import type { HookFacts, HookLocation } from './rule.ts';
import { MACHINE_RULES, RULES } from './rules/index.ts';
import type { SyringeSettings } from './settings.ts';

const LISTED_UNKNOWNS = 10;
const SKIPPED = `Warning: skipped ${MACHINE_RULES.map(({ id }) => `\`${id}\``).join(', ')}, which need the game's code. Give \`--exe gamemd.exe\` or \`--ida URL\` to \`check-hooks\`, or set \`PROOFMARK_SYRINGE_EXE\` or \`PROOFMARK_SYRINGE_IDA_URL\`.`;

/** Runs every rule on one side of a change. IDA comes first, as it also knows types, and the executable stands in. */
export async function applyRules(
  version: Version,
  listed: ListedHook[],
  loader: HookFacts['loader'],
  { executable, idaUrl, idaNetwork }: SyringeSettings,
) {
  const { hooks, changed } = version;
  const index = new HookIndex(hooks, listed);
  const overlaps = [...changed].map((hook) => {
    const others = index.near(hook, hook.address, endOf(hook)).filter((other) => other !== hook);
    return [
      hook,
      others.filter((other) => !isOwn(other) || !changed.has(other) || !index.isBefore(hook, other)),
    ] as const;
  });
  const facts = { ...version, index, overlaps: new Map(overlaps), loader };

  const sources: [name: string, open: () => Promise<GameCode>][] = [];
  // A report is public, so it names neither the operator's folders nor a token in the address.
  if (idaUrl)
    sources.push([
      `IDA at ${new URL(idaUrl).host}`,
      async () => (await import('./machine/ida.ts')).openIda(idaUrl, idaNetwork),
    ]);
  if (executable) {
    const name = `the executable \`${basename(executable)}\``;
    sources.push([name, async () => (await import('./machine/executable.ts')).openExecutable(executable)]);
  }

  const failures: string[] = [];
  for (const [name, open] of sources) {
    let code: GameCode | undefined;
    try {
      code = await open();
      const game = new PatchedGame(code, index);
      for (const hook of changed) await game.readOverwritten(hook);
      const diagnostics = await runRules({ ...facts, game });
      return {
        diagnostics,
        notes: [...failures.map((failure) => `Warning: ${failure}.`), ...unknownNotes(game)],
        failures: [],
      };
    } catch (error) {
      failures.push(`cannot use ${name}: ${messageOf(error)}`);
    } finally {
      await code?.close();
    }
  }
  const notes = sources.length === 0 && changed.size > 0 ? [SKIPPED] : [];
  return { diagnostics: await runRules(facts), notes, failures };
}

/** Each diagnostic keeps its hooks, since the check still has to adjust it and to list it under its hook. */
async function runRules(facts: HookFacts) {
  const diagnostics: (Diagnostic & Partial<HookLocation>)[] = [];
  for (const rule of RULES) {
    for (const init of uniqueBy(await rule.find(facts), (found) => ('oncePer' in found ? found.oncePer : found))) {
      if (!('hook' in init)) {
        diagnostics.push(createDiagnostic(rule, init));
        continue;
      }
      const { bodyLine, about = '', oncePer, ...details } = init;
      const { hook } = details;
      const location = bodyLine ? { file: hook.bodyFile, line: bodyLine } : { file: hook.file, line: hook.line };
      diagnostics.push(createDiagnostic(rule, { ...location, identity: `${keyOf(hook)}:${about}`, ...details }));
    }
  }
  return diagnostics;
}

function unknownNotes({ unknown }: PatchedGame): string[] {
  if (unknown.size === 0) return [];
  const hooks = [...unknown].map(([hook, addresses]) => `\`${hook.name}\` (${[...addresses].map(hex).join(', ')})`);
  const unlisted = hooks.splice(LISTED_UNKNOWNS).length;
  const more = unlisted > 0 ? `, and ${plural(unlisted, 'more hook')}` : '';
  return [`Unknown, as the code there cannot be decoded with confidence: ${hooks.join(', ')}${more}.`];
}
