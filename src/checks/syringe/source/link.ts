import { groupBy } from '../../../core/collections.ts';
import { messageOf } from '../../../core/errors.ts';
import { digest } from '../../../core/hash.ts';
import type { Span } from '../cpp/code.ts';
import { areExclusive, type Condition } from '../cpp/conditions.ts';
import { type Behaviour, type Hook, hex } from '../hook.ts';
import { readBody } from './body.ts';
import type { Form, MacroError } from './forms.ts';
import type { MacroUse, SourceFile } from './scan.ts';

/** A macro that gave no hook, or a hook whose body is missing. */
export interface MalformedMacro extends MacroError {
  file: string;
  line: number;
  spelling: string;
  /** The macro as written, which identifies it. */
  text: string;
}

interface Body {
  name: string;
  file: SourceFile;
  span: Span;
  when: readonly Condition[];
}

/** Joins each hook in `files` to its body, which may stand in any file of `project`, and reads that body. */
export function link(files: readonly SourceFile[], project: readonly SourceFile[], failures: string[]) {
  const bodies = groupBy(project.flatMap(bodiesIn), ({ name }) => name);
  const linked = { hooks: [] as Hook[], malformed: [] as MalformedMacro[] };
  for (const file of files) {
    for (const use of file.uses) {
      const { form, line, spelling, when } = use;
      const report = (error: MacroError) =>
        linked.malformed.push({ ...error, file: file.path, line, spelling, text: file.code.quote(use.span) });
      if ('problem' in form) {
        report(form);
        continue;
      }
      const candidates = bodies.get(form.name)?.filter((body) => !areExclusive(body.when, when)) ?? [];
      const shared = candidates.find((body) => body.file === file) ?? candidates[0];
      const body = use.body ? { name: form.name, file, span: use.body, when } : shared;
      if (form.kind === 'hook' && !body && use.macro === 'DEFINE_HOOK') {
        report({ problem: 'no complete body follows it', isBroken: true });
      }
      try {
        linked.hooks.push(toHook(file, use, form, form.kind === 'hook' ? body : undefined));
      } catch (error) {
        failures.push(`\`${form.name}\` in \`${file.path}\`: ${messageOf(error)}`);
      }
    }
  }
  return linked;
}

function bodiesIn(file: SourceFile): Body[] {
  return [
    ...file.uses.flatMap(({ form, body, when }) =>
      body && 'name' in form ? { name: form.name, file, span: body, when } : [],
    ),
    ...file.exported.map(({ name, body }) => ({ name, file, span: body, when: [] })),
  ];
}

function toHook(file: SourceFile, use: MacroUse, form: Form, body: Body | undefined): Hook {
  const { kind, name, address, size, target } = form;
  const { line, when } = use;
  const read = (followsOrigin: boolean): Behaviour =>
    body
      ? readBody(body.file.code, body.file.scope, body.span, { origin: address, followsOrigin })
      : { exits: use.macro === 'DEFINE_HOOK_AGAIN' || target ? [{ target, line }] : [], accesses: [], escapes: [] };
  const words = (): string[] => body?.file.code.words(body.span) ?? [];
  const bodySignature = (): string => digest([name, words()]);
  const behaviour = read(true);
  const { exits } = words().includes('Origin') ? read(false) : behaviour;
  const returns = [...new Set(exits.map((exit) => exit.target))];
  return {
    kind,
    name,
    address,
    size,
    when,
    line,
    returns,
    ...behaviour,
    file: file.path,
    bodyFile: (body?.file ?? file).path,
    signature: () => {
      const offsets = behaviour.accesses.map((access) => (access.kind === 'slot' ? access.offset : 0));
      const code = kind === 'hook' ? [] : [use.span, use.body].map((span) => span && file.code.words(span));
      return JSON.stringify([kind, name, address, size, when, returns, offsets, code, bodySignature()]);
    },
    bodySignature,
    resized: (newSize) => resize(file, form, newSize),
  };
}

function resize({ code, text }: SourceFile, { sizeAt, isBareHex }: Form, size: number): ReturnType<Hook['resized']> {
  const old = sizeAt ? code.quote(sizeAt) : '';
  if (!sizeAt || !/^\w+$/.test(old) || !(isBareHex || /^\d/.test(old))) return undefined;
  const line = code.line(sizeAt[0]);
  const written = text.split('\n', line).at(-1) ?? '';
  const lastArgument = new RegExp(String.raw`(?<=^\s*|,\s*|\*/\s*)${old}(?=\s*(?:\)|/[/*]|$))`, 'g');
  // A comment in a legacy code page would be written back in another.
  if (written.length > 500 || written.match(lastArgument)?.length !== 1 || /[^\t -~]/.test(written)) return undefined;
  const spelled = /^0x/i.test(old) ? hex(size) : isBareHex ? hex(size).slice(2) : String(size);
  return { line, text: written.replace(lastArgument, spelled) };
}
