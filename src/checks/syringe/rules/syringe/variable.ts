import { type Access, type Hook, hex } from '../../hook.ts';
import { type FunctionFlow, type Origin, poppedBy } from '../../machine/function-flow.ts';
import type { Instruction } from '../../machine/game-code.ts';
import type { PatchedGame } from '../../machine/patched-game.ts';
import { define, defineRule, type HookFacts, inGame, NEEDS_CODE, type SyringeRule } from '../../rule.ts';
import { contradicts, isPointer, sizeOfType } from '../../types.ts';

type Message = [description: string, suggestion: string] | undefined;
type SlotAccess = Access & { kind: 'slot' };
type HookContext = Pick<HookFacts, 'loader'> & { hook: Hook; flow: FunctionFlow; game: PatchedGame };

/** A function whose caller pops its arguments does not say how many it has. Few have more than 16. */
const MOST_ARGUMENT_BYTES = 64;
/** Windows maps nothing below this. */
const LOWEST_POINTER = 0x10000;

const isInstruction = (origin: Origin): origin is Instruction => typeof origin !== 'string' && 'address' in origin;
const isCallers = (register: string, origins: Origin[]): boolean =>
  origins.length > 0 &&
  origins.every((origin) => typeof origin !== 'string' && 'caller' in origin && origin.caller === register);
const quote = ({ text, address }: Instruction): string => `\`${text}\` at ${hex(address)}`;
const fullName = (register: string): string => (register.length === 2 ? `E${register[0]}X` : register);

function checkRead(register: string, type: string | undefined, { hook, flow, game }: HookContext): Message {
  const { thisType } = flow.function;
  const isThis = isCallers('ECX', flow.originsOf(register, hook.address, { throughCopies: true }));
  if (isThis && type && thisType && contradicts(thisType, type)) {
    return [`${register} holds \`this\`, which IDA has as \`${thisType}\``, 'Check the type and the register.'];
  }

  const origins = flow.originsOf(register, hook.address);
  const [first] = origins;
  // Another hook there may set the register itself.
  const setters = origins
    .filter(isInstruction)
    .filter(({ address, end }) =>
      [address, end].every((at) => at === hook.address || game.othersAt(at, hook).length === 0),
    );
  if (!first || !isInstruction(first) || setters.length < origins.length) return undefined;
  const isCallGarbage = setters.every(({ flow }) => flow === 'call') && (register === 'ECX' || register === 'EDX');
  // If the game reads it too, it is the upper half of a result, or the compiler knew that the callee keeps it.
  const isUnread = setters.every(({ end }) => flow.livenessOf(register, [end], () => false) !== 'read');
  if (isCallGarbage && isUnread) {
    return [
      `${register} was just clobbered by ${quote(first)}`,
      'Take the value from the stack, or from EBX, ESI, EDI or EBP.',
    ];
  }
  const isSmall = ({ source }: Instruction): boolean => typeof source === 'number' && Math.abs(source) < LOWEST_POINTER;
  if (type && isPointer(type) && setters.every(isSmall)) {
    return [
      `${register} was just clobbered by ${quote(first)}, and is no pointer`,
      'Hook before that instruction, or use another register.',
    ];
  }
  return undefined;
}

function checkWrite(register: string, { hook, flow, game, loader }: HookContext): Message {
  if (register === 'ESP') {
    const advice = 'Return to code that adjusts the stack. If players use SyringeEx, set `syringe.loader: syringe-ex`.';
    return loader === 'classic' ? ['the classic loader ignores a write to ESP', advice] : undefined;
  }
  const starts = hook.exits.map(({ target }) => (target === 0 ? hook.address : (target ?? 0)));
  const isOpaque = (address: number): boolean => game.othersAt(address, hook).length > 0;
  if (flow.livenessOf(register, starts, isOpaque) !== 'lost') return undefined;
  return [
    `wherever the hook returns, the game overwrites ${register} before it reads it`,
    'Check the register, or return past the instruction that sets it.',
  ];
}

async function checkSlot(
  { base, offset }: SlotAccess,
  type: string | undefined,
  { hook, flow }: HookContext,
): Promise<Message> {
  const checkOffset = 'Check the offset against the stack pointer at this address.';
  const size = type === undefined ? undefined : sizeOfType(type);
  if (size && offset % Math.min(size, 4) !== 0)
    return [`offset ${hex(offset)} is misaligned for \`${type}\``, checkOffset];
  if (base === 'ESP' && offset < 0)
    return [`offset ${hex(offset)} is below the stack pointer, outside the frame`, checkOffset];

  const depth = await flow.depthAt(hook.address);
  let baseDepth = depth;
  if (base === 'EBP') {
    const origins = flow.originsOf('EBP', hook.address);
    // A pointer in EBP that was loaded or computed is a fair base for an object's field.
    if (isCallers('EBP', origins)) {
      return ["this function has not set EBP here, so it is not this frame's pointer", 'Use `GET_STACK`.'];
    }
    const [setter] = origins;
    const isFrame = origins.length === 1 && setter && isInstruction(setter) && setter.source === 'ESP';
    baseDepth = isFrame ? await flow.depthAt(setter.address) : undefined;
  }
  if (baseDepth === undefined) return undefined;

  const position = offset - baseDepth;
  const popped = poppedBy(flow.function);
  const layout = `The return address is at ${base}+${hex(baseDepth)} here${popped ? `, with ${hex(popped)} bytes of arguments after it` : ''}.`;
  if (position >= 4 + (popped || MOST_ARGUMENT_BYTES) || (depth !== undefined && position < -depth)) {
    return [`offset ${hex(offset)} is outside the function's frame`, layout];
  }
  if (position === 0 && type && /Class\b.*\*/.test(type))
    return [`offset ${hex(offset)} holds the return address`, layout];
  const idaType = flow.function.slotTypes?.get(position);
  return type && idaType && contradicts(idaType, type)
    ? [`IDA has that slot as \`${idaType}\``, 'Check the type and the offset.']
    : undefined;
}

const reading = (offset: string) =>
  inGame(define('0x401003, Unit_Load, 0x6', `GET_STACK(int, damage, ${offset});`, 'return 0;'));

export const variable = defineRule<SyringeRule>({
  id: 'syringe/variable',
  severity: 'medium',
  confidence: 'medium',
  summary: 'A register or stack slot is used in a way that the code there contradicts',
  explanation: `Reports a register that a call just clobbered, a write that the game overwrites unread, a slot that is misaligned or outside the frame, \`GET_BASE\` where EBP is no frame pointer, and a type that IDA contradicts. ${NEEDS_CODE}`,
  samples: {
    failing: [{ ...reading('0x10'), file: 'Hooks.cpp', line: 3 }],
    passing: [reading('0x8')],
  },

  async find({ game, loader }) {
    const found = [];
    for (const hook of game?.overwritten.keys() ?? []) {
      const flow = hook.accesses.length > 0 && (await game?.flowAt(hook.address));
      if (!game || !flow) continue;
      const context = { hook, flow, game, loader };
      const [written, reported] = [new Set<string>(), new Set<string>()];
      for (const access of hook.accesses) {
        const { text, type } = access.spelling();
        const register = access.kind === 'slot' ? access.base : fullName(access.register);
        if (access.kind === 'write') written.add(register);
        else if (written.has(register)) continue;
        let message: Message;
        if (access.kind === 'slot') message = await checkSlot(access, type, context);
        else message = access.kind === 'write' ? checkWrite(register, context) : checkRead(register, type, context);
        if (!message || reported.has(text)) continue;
        reported.add(text);
        const description = `\`${text}\` in \`${hook.name}\` (${hex(hook.address)}): ${message[0]}.`;
        found.push({ hook, bodyLine: access.line, about: text, description, suggestion: message[1] });
      }
    }
    return found;
  },
});
