import { type Call, type Edit, type Node, replace, type Source } from '../rule.ts';
import { HOLE, type Template, writtenTemplate } from '../syntax/template.ts';

// These need a shell (on Windows at least), or run their arguments as a command of their own.
const NEEDS_SHELL =
  /(?:^|\/)(?:cd|export|source|set|eval|exec|dir|type|start|npm|npx|yarn|pnpm|\w{0,2}sh|cmd|powershell|sudo|su|env|xargs|timeout|nohup|watch|node|python[\d.]*|perl|ruby|php|awk|sed)$/;
const PLAIN_WORD = /^[\w./:=,@+\0-]+$/;
const QUOTED = /"([^"]*)"|'([^']*)'/g;
const HOLDS_SEVERAL_WORDS = /(?:arg|flag|option|opt|command|cmd|param|file|path|package)s$|command$|cmd$|join\(/i;
const MAX_IMPORT_DISTANCE = 20;

/** Turns a command line into a program and its arguments, where the shell did nothing but split it. */
export function withoutShell(source: Source, call: Call, command: Node): Edit[] | undefined {
  const template = writtenTemplate(source, command);
  const words = template && wordsOf(template, source.language === 'python');
  if (!words) return undefined;
  if (source.language === 'python') {
    const shell = call.keywords?.get('shell');
    const canChange = call.name.startsWith('subprocess.') && shell && !call.keywords?.has('executable');
    return canChange ? [replace(command, `[${words.join(', ')}]`), replace(shell, 'False')] : undefined;
  }
  const suffix = /^child_process\.exec(Sync)?$/.exec(call.name);
  const hasUnknownOptions = call.args.slice(1).some((argument) => {
    const value = source.valueBehind(argument);
    return value.is('object')
      ? /\bshell\b|\.\.\./.test(value.text)
      : !/function/.test(value.kind) && !/^(?:cb|callback|done)$/.test(value.text);
  });
  const renaming = suffix && !hasUnknownOptions && renameCallee(source, call, suffix[1] ?? '');
  return renaming ? [...renaming, replace(command, `${words[0]}, [${words.slice(1).join(', ')}]`)] : undefined;
}

function wordsOf({ text, holes }: Template, isPython: boolean): string[] | undefined {
  const written = text.trim().match(/(?:"[^"]*"|'[^']*'|[^ ])+/g) ?? [];
  const words = written.map((word) => word.replace(QUOTED, '$1$2'));
  const [program = HOLE] = words;
  if (/[=\0]/.test(program) || NEEDS_SHELL.test(program) || !words.every((word) => PLAIN_WORD.test(word)))
    return undefined;
  if (holes.some((hole) => HOLDS_SEVERAL_WORDS.test(hole.text) || (isPython && /["\n]/.test(hole.text))))
    return undefined;
  const values = holes.map((hole) => hole.text);
  return words.map((word) => {
    if (!word.includes(HOLE)) return isPython ? `"${word}"` : `'${word}'`;
    if (word === HOLE) return isPython ? `str(${values.shift()})` : (values.shift() ?? '');
    const filled = word.replaceAll(HOLE, () => `${isPython ? '' : '$'}{${values.shift()}}`);
    return isPython ? `f"${filled}"` : `\`${filled}\``;
  });
}

function renameCallee(source: Source, { callee }: Call, suffix: string): Edit[] | undefined {
  const [from, to] = [`exec${suffix}`, `execFile${suffix}`];
  const property = callee.field('property');
  if (property) return property.text === from ? [replace(property, to)] : undefined;
  const [write] = source.variables.writesOf(from, callee);
  if (callee.text !== from || !write || /promisify/.test(write.at.text)) return undefined;
  const [existing] = source.variables.writesOf(to, callee);
  if (existing) return source.nameOfWrite(existing) === `child_process.${to}` ? [replace(callee, to)] : undefined;

  // A fix is one run of lines, so it can reach the import only where that is near.
  const imported = new RegExp(`(?<=[{,]\\s*)${from}(?=\\s*[,}])`).exec(write.at.text);
  if (!imported || callee.line - write.at.line > MAX_IMPORT_DISTANCE) return undefined;
  const start = write.at.start + imported.index;
  const isUsedElsewhere = source.text.split(new RegExp(`\\b${from}\\b`)).length > 3;
  return [{ start, end: start + from.length, text: isUsedElsewhere ? `${from}, ${to}` : to }, replace(callee, to)];
}
