import { basename } from 'node:path';
import { messageOf } from '../../../core/errors.ts';
import type { SyringeConfig } from '../config.ts';
import type { Neighbours } from '../conflicts.ts';
import type { Hook } from '../hook.ts';
import { MACHINE_RULES } from '../rules.ts';
import type { SyringeSettings } from '../settings.ts';
import type { MachineResult } from './check-all.ts';
import type { GameCode } from './game-code.ts';

export interface MachineOptions {
  index: Neighbours;
  settings: SyringeSettings;
  loader: SyringeConfig['loader'];
}

const SKIPPED = `Warning: skipped ${MACHINE_RULES.map(({ id }) => `\`${id}\``).join(', ')}, which need the game's code. Give \`--exe gamemd.exe\` or \`--ida URL\` to \`check-hooks\`, or set \`PROOFMARK_SYRINGE_EXE\` or \`PROOFMARK_SYRINGE_IDA_URL\`.`;

/** Runs the rules that need machine code. IDA comes first, as it also knows types, and the executable stands in. */
export async function checkMachineCode(hooks: Hook[], options: MachineOptions): Promise<MachineResult> {
  const { executable, idaUrl } = options.settings;
  const sources: [name: string, open: () => Promise<GameCode>][] = [];
  // A report is public, so it names neither the operator's folders nor a token in the address.
  if (idaUrl) sources.push([`IDA at ${new URL(idaUrl).host}`, async () => (await import('./ida.ts')).openIda(idaUrl)]);
  if (executable) {
    const name = `the executable \`${basename(executable)}\``;
    sources.push([name, async () => (await import('./executable.ts')).openExecutable(executable)]);
  }

  const failures: string[] = [];
  for (const [name, open] of sources) {
    let code: GameCode | undefined;
    try {
      code = await open();
      const [{ checkAll }, { Surroundings }] = await Promise.all([
        import('./check-all.ts'),
        import('./surroundings.ts'),
      ]);
      const result = await checkAll(hooks, new Surroundings(code, options.index, options.loader));
      return { ...result, notes: [...failures.map((failure) => `Warning: ${failure}.`), ...result.notes] };
    } catch (error) {
      failures.push(`cannot use ${name}: ${messageOf(error)}`);
    } finally {
      await code?.close();
    }
  }
  return {
    findings: [],
    padding: new Map(),
    notes: sources.length === 0 && hooks.length > 0 ? [SKIPPED] : [],
    failures,
  };
}
