import { ANY_TEXT, type CodeRule, go, js, py, sampleAt, ts } from '../rule.ts';

/** It needs several parsers, so `inspectCode` finds it, and this module stays cheap to load. */
export const syntaxError: CodeRule = {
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
      sampleAt('package.json')('{', '  "name": "shop",', '}'),
      sampleAt('config.yml')('shop:', '  name: a', ' port: 80'),
      js('function pay( {'),
      py('def pay(:', '    pass'),
      py('def pay():', '    charge()', '      notify()'),
      go('func pay() {'),
    ],
    passing: [
      sampleAt('tsconfig.json')('{', '  // Checked in CI.', '  "strict": true,', '}'),
      sampleAt('chart/templates/service.yaml')('{{- if .Values.enabled }}', 'kind: Service', '{{- end }}'),
      ts("export type * from './orders';", 'class Box<in out T> { accessor item?: T }'),
      py('def pay[T](order: T):', '    match order:', '        case 1: pass'),
      go('func First[T any](items []T) T { return items[0] }'),
    ],
  },
};
