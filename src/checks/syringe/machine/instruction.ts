import { createRequire } from 'node:module';
import type * as Iced from 'iced-x86';
import { type Flow, type Instruction, MAX_INSTRUCTION_SIZE } from './game-code.ts';

// Required, not imported: Node would otherwise parse its megabyte of glue a second time to find the exports.
export const iced: typeof Iced = createRequire(import.meta.url)('iced-x86');
const { FlowControl, Mnemonic, OpAccess, OpKind, Register, RegisterExt } = iced;

const FLOWS = new Map<Iced.FlowControl, Flow>([
  [FlowControl.UnconditionalBranch, 'jump'],
  [FlowControl.IndirectBranch, 'jump'],
  [FlowControl.ConditionalBranch, 'branch'],
  [FlowControl.Call, 'call'],
  [FlowControl.IndirectCall, 'call'],
  [FlowControl.Return, 'return'],
  [FlowControl.Interrupt, 'stop'],
  [FlowControl.Exception, 'stop'],
]);

const READS = new Set([OpAccess.Read, OpAccess.CondRead, OpAccess.ReadWrite, OpAccess.ReadCondWrite]);
const CHANGES = new Set([OpAccess.Write, OpAccess.CondWrite, OpAccess.ReadWrite, OpAccess.ReadCondWrite]);
const IMMEDIATES = new Set([OpKind.Immediate32, OpKind.Immediate8to32]);

const infoFactory = new iced.InstructionInfoFactory();
const formatter = Object.assign(new iced.Formatter(iced.FormatterSyntax.Intel), {
  hexPrefix: '0x',
  hexSuffix: '',
  branchLeadingZeros: false,
  showBranchSize: false,
});

export function flowOf(raw: Iced.Instruction): Flow {
  return FLOWS.get(raw.flowControl) ?? 'next';
}

export function targetOf(raw: Iced.Instruction): number | undefined {
  return raw.op0Kind === OpKind.NearBranch32 ? raw.nearBranch32 : undefined;
}

export function immediateOf(raw: Iced.Instruction): number | undefined {
  return raw.opCount === 2 && IMMEDIATES.has(raw.op1Kind) ? Number(BigInt.asIntN(32, raw.immediate(1))) : undefined;
}

/** The instruction that `bytes` start with, if they start with one. */
export function decode(bytes: Uint8Array, address: number): Instruction | undefined {
  const decoder = new iced.Decoder(32, bytes.subarray(0, MAX_INSTRUCTION_SIZE), iced.DecoderOptions.None);
  decoder.ip = BigInt(address);
  const raw = decoder.decode();
  // These live in WebAssembly memory, which no garbage collector frees.
  try {
    if (raw.isInvalid) return undefined;
    const registers = registersOf(raw);
    const flow = flowOf(raw);
    return {
      ...{ address, end: address + raw.length, text: formatter.format(raw), flow, target: targetOf(raw), ...registers },
      isShortOnly: raw.isLoop || raw.isLoopcc || raw.isJcxShort,
      source: sourceOf(raw),
      stackChange: stackChangeOf(raw, flow, registers.changes),
    };
  } finally {
    raw.free();
    decoder.free();
  }
}

function registersOf(raw: Iced.Instruction): Pick<Instruction, 'reads' | 'changes' | 'overwrites'> {
  const result = { reads: [] as string[], changes: [] as string[], overwrites: [] as string[] };
  const info = infoFactory.info(raw);
  for (const used of info.usedRegisters() as Iced.UsedRegister[]) {
    const { register, access } = used;
    used.free();
    const name = Register[RegisterExt.fullRegister32(register)] ?? '';
    if (READS.has(access)) result.reads.push(name);
    if (CHANGES.has(access)) result.changes.push(name);
    if (access === OpAccess.Write && RegisterExt.isGPR32(register)) result.overwrites.push(name);
  }
  info.free();
  return result;
}

function sourceOf(raw: Iced.Instruction): Instruction['source'] {
  const isRegister = raw.opCount === 2 && raw.op1Kind === OpKind.Register;
  if (raw.mnemonic === Mnemonic.Mov) return isRegister ? Register[raw.op1Register] : immediateOf(raw);
  return raw.mnemonic === Mnemonic.Xor && isRegister && raw.op0Register === raw.op1Register ? 0 : undefined;
}

function stackChangeOf(raw: Iced.Instruction, flow: Flow, changes: string[]): number | undefined {
  if (flow === 'call' || !changes.includes('ESP')) return 0;
  if (flow === 'return') return raw.stackPointerIncrement - 4;
  if (raw.op0Kind !== OpKind.Register || raw.op0Register !== Register.ESP || raw.mnemonic === Mnemonic.Push) {
    return raw.stackPointerIncrement || undefined;
  }
  const amount = immediateOf(raw);
  if (amount !== undefined && raw.mnemonic === Mnemonic.Add) return amount;
  if (amount !== undefined && raw.mnemonic === Mnemonic.Sub) return -amount;
  const isOffset =
    raw.mnemonic === Mnemonic.Lea && raw.memoryBase === Register.ESP && raw.memoryIndex === Register.None;
  return isOffset ? Number(BigInt.asIntN(32, raw.memoryDisplacement)) : undefined;
}
