import type { RuleMeta, Sample } from '../../core/rule.ts';

/** A sample's file of this name stands for the executable: each line is an address, bytes and their meaning. */
export const SAMPLE_LISTING = 'gamemd.lst';

const LISTING = `401000: 56                 push esi
401001: 8B F1              mov esi,ecx
401003: 8B 86 1C 02 00 00  mov eax,[esi+0x21C]
401009: 85 C0              test eax,eax
40100B: 74 05              je 0x401012
40100D: E8 0E 00 00 00     call 0x401020
401012: 8B 86 20 02 00 00  mov eax,[esi+0x220]
401018: 5E                 pop esi
401019: C2 04 00           ret 4
401020: C3                 ret
`;

const hook = (args: string, ...statements: string[]): string =>
  `DEFINE_HOOK(${args})\n{\n${(statements.length > 0 ? statements : ['return 0;']).map((line) => `\t${line}\n`).join('')}}\n`;
const source = (...hooks: string[]): Sample => ({ head: { 'Hooks.cpp': hooks.join('\n') } });
const inGame = (...hooks: string[]): Sample => ({ head: { ...source(...hooks).head, [SAMPLE_LISTING]: LISTING } });
const samples = (failing: Sample, passing: Sample): RuleMeta['samples'] => ({ failing: [failing], passing: [passing] });

const NEEDS_CODE = 'Needs the executable or IDA.';

export const tooSmall: RuleMeta = {
  id: 'syringe/too-small',
  severity: 'high',
  confidence: 'high',
  summary: 'A hook steals fewer than the 5 bytes that Syringe overwrites',
  explanation:
    'After `return 0` the game runs without the bytes between. It is a warning where the hook never returns 0, where the executable shows padding, or where another hook of the project steals enough at that address.',
  samples: samples(source(hook('0x401009, Unit_Test, 0x2')), source(hook('0x401003, Unit_Load, 0x6'))),
};

export const overlap: RuleMeta = {
  id: 'syringe/overlap',
  severity: 'high',
  confidence: 'high',
  summary: "A hook's bytes partly overlap another hook or patch",
  explanation:
    "Whichever is written last destroys the other's jump. Hooks in `#if` branches that exclude each other are not compared.",
  samples: samples(
    source(hook('0x401001, Unit_Start, 0x8'), hook('0x401003, Unit_Load, 0x6')),
    source(hook('0x401003, Unit_Load, 0x6'), hook('0x401009, Unit_Test, 0x9')),
  ),
};

export const returnConflict: RuleMeta = {
  id: 'syringe/return-conflict',
  severity: 'high',
  confidence: 'high',
  summary: 'A hook returns into the middle of a hook, or to its own address',
  explanation:
    'The game would run the inside of a jump, or enter the hook without end. A new hook over the target of an old return is reported too. The start of another hook is a legal target.',
  samples: samples(
    source(hook('0x401012, Unit_Skip, 0x6', 'return 0x401003;'), hook('0x401001, Unit_Start, 0x8')),
    source(hook('0x401012, Unit_Skip, 0x6', 'return 0x401001;'), hook('0x401001, Unit_Start, 0x8')),
  ),
};

export const stacked: RuleMeta = {
  id: 'syringe/stacked',
  severity: 'low',
  confidence: 'high',
  summary: 'A hook has the same address as another',
  explanation:
    "Syringe chains them, and the first to return an address ends the chain. It is a warning where their sizes differ. A patch laid over the start of another extension's hook is a note.",
  samples: samples(
    source(hook('0x401003, Unit_Load, 0x6'), hook('0x401003, Unit_Log, 0x6')),
    source('#ifdef DEBUG', hook('0x401003, Unit_Log, 0x6'), '#else', hook('0x401003, Unit_Load, 0x6'), '#endif\n'),
  ),
};

export const shadowed: RuleMeta = {
  id: 'syringe/shadowed',
  severity: 'medium',
  confidence: 'high',
  summary: 'A hook never runs, as an earlier one at its address never returns 0',
  explanation:
    'Within a file, the order is that of the source. Between files it is that of the `.vcxproj`, or else of their paths.',
  samples: samples(
    source(hook('0x401003, Unit_Skip, 0x6', 'return 0x401012;'), hook('0x401003, Unit_Log, 0x6')),
    source(hook('0x401003, Unit_Log, 0x6'), hook('0x401003, Unit_Skip, 0x6', 'return 0x401012;')),
  ),
};

const leavingAddress = (declaration: string): Sample =>
  source(hook('0x401003, Unit_Aim, 0x6', declaration, 'R->EAX(&coords);', 'return 0x401009;'));

export const danglingPointer: RuleMeta = {
  id: 'syringe/dangling-pointer',
  severity: 'medium',
  confidence: 'high',
  summary: "A local's address is left in a register or on the game's stack",
  explanation:
    'The local is gone when the hook returns. Statics, references, `REF_STACK` variables and whatever a pointer leads to are not locals.',
  samples: samples(
    leavingAddress('CoordStruct coords = Aim();'),
    leavingAddress('REF_STACK(CoordStruct, coords, 0x8);'),
  ),
};

export const boundary: RuleMeta = {
  id: 'syringe/boundary',
  severity: 'high',
  confidence: 'high',
  fixable: true,
  summary: "A hook's address, its end or a fixed return is not the start of an instruction",
  explanation: `Shows the disassembly and the nearest right values, and offers a fix for a size. Code that cannot be decoded with confidence is named as unknown. ${NEEDS_CODE}`,
  samples: samples(inGame(hook('0x401003, Unit_Load, 0x5')), inGame(hook('0x401003, Unit_Load, 0x6'))),
};

export const jumpIntoHook: RuleMeta = {
  id: 'syringe/jump-into-hook',
  severity: 'high',
  confidence: 'high',
  summary: 'Game code branches into the bytes that a hook overwrites',
  explanation: `A branch to the hook's first byte is fine, and so is one that the hook itself cuts off. ${NEEDS_CODE}`,
  samples: samples(
    inGame(hook('0x40100D, Unit_Call, 0xB', 'return 0x401018;')),
    inGame(hook('0x401012, Unit_Load, 0x6', 'return 0x401018;')),
  ),
};

export const relativeInstruction: RuleMeta = {
  id: 'syringe/relative-instruction',
  severity: 'high',
  confidence: 'high',
  summary: 'A hook steals a relative jump or call, and can return 0',
  explanation: `The classic loader replays the bytes at another address, from where the branch goes astray. With \`syringe.loader: syringe-ex\`, only \`loop\` and \`jecxz\` are reported. ${NEEDS_CODE}`,
  samples: samples(
    inGame(hook('0x40100D, Unit_Call, 0x5')),
    inGame(hook('0x40100D, Unit_Call, 0x5', 'return 0x401012;')),
  ),
};

const reading = (offset: string): Sample =>
  inGame(hook('0x401003, Unit_Load, 0x6', `GET_STACK(int, damage, ${offset});`, 'return 0;'));

export const variable: RuleMeta = {
  id: 'syringe/variable',
  severity: 'medium',
  confidence: 'medium',
  summary: 'A register or stack slot is used in a way that the code there contradicts',
  explanation: `Reports a register that a call just clobbered, a write that the game overwrites unread, a slot that is misaligned or outside the frame, \`GET_BASE\` where EBP is no frame pointer, and a type that IDA contradicts. ${NEEDS_CODE}`,
  samples: samples(reading('0x10'), reading('0x8')),
};

export const unresolvedReturn: RuleMeta = {
  id: 'syringe/unresolved-return',
  severity: 'low',
  confidence: 'high',
  summary: 'A return value cannot be worked out from the source',
  explanation:
    'It is listed as `?`, and is not checked. Constants from headers and addresses of functions are such values.',
  samples: samples(
    source(hook('0x401003, Unit_Load, 0x6', 'return Tables::Next(R);')),
    source(hook('0x401003, Unit_Load, 0x6', 'return R->Origin() + 0x6;')),
  ),
};

export const malformed: RuleMeta = {
  id: 'syringe/malformed',
  severity: 'high',
  confidence: 'high',
  summary: 'A hook or patch macro cannot be read',
  explanation:
    'Such a macro is checked by no other rule. It is a warning where only a value is unknown, such as an address from a header. A macro of the same name in a project without Syringe hooks is left alone.',
  samples: samples(source(hook('0x401003, Unit_Load')), source('DEFINE_HOOK(on_start, void (*)(int));\n')),
};

export const MACHINE_RULES = [boundary, jumpIntoHook, relativeInstruction, variable];

export const RULES = [
  tooSmall,
  overlap,
  returnConflict,
  stacked,
  shadowed,
  danglingPointer,
  ...MACHINE_RULES,
  unresolvedReturn,
  malformed,
];
