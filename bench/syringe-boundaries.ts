// Compares the instruction boundaries that the check relies on with objdump's, in a 32-bit executable or DLL.
//   npx tsx bench/syringe-boundaries.ts FILE
import { execFileSync } from 'node:child_process';
import { openExecutable } from '../src/checks/syringe/machine/executable.ts';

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
for (const [, digits, bytes, text] of dump.matchAll(/^ *([\da-f]+):\t([\da-f ]+)\t(.*)/gm)) {
  const address = Number.parseInt(digits!, 16);
  const place = await code.place(address);
  const end = address + bytes!.trim().split(' ').length;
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
