// Compares the instruction boundaries that the check relies on with objdump's, in a 32-bit executable or DLL.
// Then writes hooks from objdump's listing, once right and once a byte too long, and counts what is reported.
//   npx tsx bench/syringe-boundaries.ts FILE
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { syringeCheck } from '../src/checks/syringe/index.ts';
import { openExecutable } from '../src/checks/syringe/machine/executable.ts';
import { runCheck } from '../test/support/checks.ts';

const [file] = process.argv.slice(2);
if (!file) throw new Error('usage: bench/syringe-boundaries.ts FILE');

const cpuBefore = process.cpuUsage();
const code = await openExecutable(file);
const { user, system } = process.cpuUsage(cpuBefore);
console.log(
  `mapped in ${((user + system) / 1e6).toFixed(2)} s CPU, ${Math.round(process.memoryUsage().rss / 2 ** 20)} MB resident`,
);

const dump = execFileSync('objdump', ['--disassemble', '--disassemble-zeroes', '--insn-width=16', file], {
  encoding: 'utf8',
  maxBuffer: 2 ** 29,
});
const counts = { agree: 0, differ: 0, unknownFiller: 0, unknownOther: 0 };
const listing: { address: number; end: number; text: string }[] = [];
for (const [, digits, bytes, text] of dump.matchAll(/^ *([\da-f]+):\t([\da-f ]+)\t(.*)/gm)) {
  const address = Number.parseInt(digits!, 16);
  const place = await code.instructionAt(address);
  const end = address + bytes!.trim().split(' ').length;
  listing.push({ address, end, text: text! });
  if (typeof place === 'string') {
    counts[
      /^(?:nop|int3|xchg +%ax,%ax|lea +(?:%cs:)?0x0\((%e.i).*\),\1)/.test(text!) ? 'unknownFiller' : 'unknownOther'
    ]++;
  } else if (place.address === address && place.end === end) {
    counts.agree++;
  } else if (++counts.differ <= 10) {
    console.log(`${digits}: objdump has "${text}", and we have "${place.text}" at ${place.address.toString(16)}`);
  }
}
console.log(counts);

// Each hook reads the slot or the register that the instruction under it reads, so any warning is a false one.
const hooks: { address: number; size: number; body: string }[] = [];
for (const [index, { address, text }] of listing.entries()) {
  const [, offset, register] = /^mov +(-?0x[\da-f]+)\(%(e\w\w)\),%e/.exec(text) ?? [];
  const last = listing.slice(index, index + 5).findIndex(({ end }) => end >= address + 5) + index;
  const following = listing[last + 1];
  const isClear = address > (hooks.at(-1)?.address ?? 0) + 32 && following && following.end - following.address > 1;
  if (!register || !isClear || hooks.length >= 4000) continue;
  const body = register === 'esp' ? `GET_STACK(int, v, ${offset});` : `GET(Thing*, p, ${register.toUpperCase()});`;
  hooks.push({ address, size: following.address - address, body });
}
for (const extra of [0, 1]) {
  const source = hooks.map(
    ({ address, size, body }) =>
      `DEFINE_HOOK(0x${address.toString(16)}, H${address}, ${size + extra}) { ${body} return 0; }`,
  );
  const head = { 'Hooks.cpp': source.join('\n') };
  const { diagnostics } = await runCheck(syringeCheck, { head }, { settings: { executable: resolve(file) } });
  const found = (rule: string) => diagnostics.filter((diagnostic) => diagnostic.rule === `syringe/${rule}`);
  console.log(
    `${hooks.length} hooks, ${extra ? 'a byte too long' : 'right'}: ${found('boundary').length} boundary, ${found('variable').length} variable`,
  );
  if (!extra)
    for (const { description } of [...found('boundary'), ...found('variable')].slice(0, 5))
      console.log(`  ${description}`);
}
