import type { Diagnostic } from '../../core/finding.ts';
import { createDiagnostic } from '../../core/rule.ts';
import { shorten } from '../../core/words.ts';
import type { Neighbours } from './conflicts.ts';
import { finding, type HookFinding } from './finding.ts';
import { canReturnZero, type Hook, hex, JUMP_SIZE, label, neverReturnsZero } from './hook.ts';
import { danglingPointer, malformed, tooSmall, unresolvedReturn } from './rules.ts';
import type { Malformed } from './source/link.ts';

/** `isPadded` is what the machine code says of the bytes between the hook's size and the jump's, if anything. */
export function checkSize(hook: Hook, index: Neighbours, isPadded: boolean | undefined): HookFinding[] {
  if (hook.kind !== 'hook' || hook.size >= JUMP_SIZE) return [];
  // A chain steals its largest size. Another DLL cannot be relied on for that, as it may be absent.
  const larger = index
    .covering(hook.address)
    .find(
      (other) =>
        'file' in other &&
        other.kind === 'hook' &&
        other.address === hook.address &&
        other.size >= JUMP_SIZE &&
        other.when.length === 0,
    );
  const lost = `${JUMP_SIZE - hook.size === 1 ? 'byte' : `${JUMP_SIZE - hook.size} bytes`} at ${hex(hook.address + hook.size)}`;
  const excuse = isPadded
    ? `That is harmless here: the executable shows padding in the ${lost}.`
    : larger
      ? `That is harmless while \`${larger.name}\` steals more at the same address.`
      : neverReturnsZero(hook)
        ? 'That is harmless while it never returns 0.'
        : !canReturnZero(hook) && `If it ever returns 0, the game loses the ${lost}.`;
  const harm = `It can return 0, and the game then runs without the ${lost}${isPadded === undefined ? ', which is safe only over padding' : ''}.`;
  return [
    finding(tooSmall, hook, {
      severity: excuse ? 'medium' : 'high',
      description: `${label(hook)} has size ${hook.size}, and Syringe always overwrites ${JUMP_SIZE} bytes. ${excuse || harm}`,
      suggestion: `Give it the size of the whole instructions that cover ${JUMP_SIZE} bytes.`,
    }),
  ];
}

/** The findings of a body. Hooks that share one would repeat them, so only the first of `hooks` gets each. */
export function checkBodies(hooks: Iterable<Hook>): HookFinding[] {
  const findings = new Map<string, HookFinding>();
  for (const found of [...hooks].flatMap((hook) => [...danglingPointers(hook), ...unresolvedReturns(hook)])) {
    const { rule, file, line, description } = found.diagnostic;
    const key = JSON.stringify([rule, file, line, description]);
    if (!findings.has(key)) findings.set(key, found);
  }
  return [...findings.values()];
}

function danglingPointers(hook: Hook): HookFinding[] {
  return hook.escapes.map(({ line, local, into }) =>
    finding(danglingPointer, hook, {
      bodyLine: line,
      about: `${local}:${into}`,
      description: `\`${hook.name}\` leaves the address of its local \`${local}\` ${into === 'the stack' ? 'on' : 'in'} ${into}. The local is gone when the hook returns, and the game's next calls overwrite it.`,
      suggestion: `Keep the value in a slot of the game's frame (\`REF_STACK\`), or make \`${local}\` static.`,
    }),
  );
}

function unresolvedReturns(hook: Hook): HookFinding[] {
  const { line, text } = hook.exits.find(({ target }) => target === undefined) ?? {};
  if (!line) return [];
  const subject =
    text === undefined
      ? `No body named \`${hook.name}\` was found`
      : `\`${hook.name}\` returns \`${shorten(text, 100)}\`, whose value this file does not give`;
  return [
    finding(unresolvedReturn, hook, {
      bodyLine: line,
      description: `${subject}, so where the game goes on is not checked.`,
      suggestion: 'If it is an address in the game, name it in a local enum or constant.',
    }),
  ];
}

export function reportMalformed({ file, line, spelling, text, problem, isBroken }: Malformed): Diagnostic {
  return createDiagnostic(malformed, {
    file,
    line,
    identity: text,
    severity: isBroken ? 'high' : 'medium',
    description: `This \`${spelling}\` cannot be checked: ${problem}.`,
    suggestion: isBroken ? 'Mend the macro.' : 'Write the value out, or define it in this file.',
  });
}
