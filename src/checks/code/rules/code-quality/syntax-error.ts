import { firstParseError } from '../../parses.ts';
import {
  ANY_TEXT,
  type CodeRule,
  defineRule,
  go,
  js,
  py,
  type Source,
  sampleAt,
  type TextFile,
  ts,
} from '../../rule.ts';

export const syntaxError = defineRule<CodeRule<Source | TextFile>>({
  id: 'code-quality/syntax-error',
  severity: 'high',
  confidence: 'high',
  summary: 'A file no longer parses',
  explanation:
    'Covers JavaScript, TypeScript, Python, Go, JSON and YAML. It is `medium` where the parser may only be behind the language. Templates, fixtures, JSON with comments and files that did not parse before are left alone.',
  files: 'all',
  languages: { javascript: ANY_TEXT, python: ANY_TEXT, go: ANY_TEXT },
  formats: { json: ANY_TEXT, yaml: ANY_TEXT, workflow: ANY_TEXT },
  samples: {
    failing: [
      sampleAt('package.json')('{', '  "name": "shop",', '}').failsAt(3),
      sampleAt('config.yml')('shop:', '  name: a', ' port: 80').failsAt(3),
      js('function pay( {').failsAt(1),
      py('def pay(:', '    pass').failsAt(1),
      py('def pay():', '    charge()', '      notify()').failsAt(3),
      go('func pay() {').failsAt(3),
    ],
    passing: [
      sampleAt('tsconfig.json')('{', '  // Checked in CI.', '  "strict": true,', '}'),
      sampleAt('chart/templates/service.yaml')('{{- if .Values.enabled }}', 'kind: Service', '{{- end }}'),
      ts("export type * from './orders';", 'class Box<in out T> { accessor item?: T }'),
      py('def pay[T](order: T):', '    match order:', '        case 1: pass'),
      go('func First[T any](items []T) T { return items[0] }'),
    ],
  },

  *find(file) {
    const { path, text } = file;
    if (/(?:^|\/)(?:templates?|snippets?)\/|\{\{|invalid|broken|malformed/i.test(path)) return;
    const error = firstParseError(path, text, 'format' in file ? undefined : file);
    // A merge conflict has a rule of its own.
    if (!error || /^<{7} /m.test(text)) return;
    yield {
      line: Math.min(error.line, text.trimEnd().split('\n').length),
      identity: path,
      ...(!error.isCertain && { severity: 'medium', confidence: 'medium' }),
      description: `This file does not parse: ${error.message}. Whatever loads it will fail.`,
      suggestion: 'Mend the syntax on this line, or just above it.',
    };
  },
});
