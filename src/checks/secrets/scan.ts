import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { lintSource } from '@secretlint/core';
import { rules as presetRules } from '@secretlint/secretlint-rule-preset-recommend';
import type { LineRange } from '../../core/change.ts';
import type { Severity } from '../../core/finding.ts';
import { lineLocator } from '../../core/text.ts';
import { isPlaceholder, isThrowawayHost } from './placeholders.ts';

export interface Secret extends LineRange {
  /** What it is, as the start of a sentence. */
  kind: string;
  value: string;
  severity: Severity;
}

// Secretlint's profiler keeps every mark and searches them all for each new one: quadratic time, and a leak.
// npm may install several copies, so the one to silence is looked up from where secretlint itself is.
const fromSecretlint = createRequire(createRequire(import.meta.url).resolve('@secretlint/core'));
const profiler = await import(pathToFileURL(fromSecretlint.resolve('@secretlint/profiler')).href);
profiler.secretLintProfiler.mark = () => {};

const RULE_PREFIX = '@secretlint/secretlint-rule-';

// `filter-comments` would let a change hide its own secret. `gcp` reads from disk, and `privatekey` covers it.
const config = {
  rules: presetRules
    .filter(({ meta }) => !/-(?:filter-comments|gcp)$/.test(meta.id))
    .map((rule) => ({ id: rule.meta.id, rule })),
};

const KINDS: Record<string, string> = {
  '1password': 'A 1Password service token',
  anthropic: 'An Anthropic API key',
  aws: 'An AWS secret key',
  basicauth: 'A URL with a password',
  'database-connection-string': 'A database password',
  github: 'A GitHub token',
  gitlab: 'A GitLab token',
  'hashicorp-vault': 'A Vault token',
  huggingface: 'A Hugging Face token',
  npm: 'An npm token',
  openai: 'An OpenAI API key',
  privatekey: 'A private key',
  sendgrid: 'A SendGrid key',
};

/** Forms that the preset lacks. */
const OTHER_FORMS: readonly [kind: string, pattern: RegExp][] = [
  ['A GitHub token', /\bghs_\d+_eyJ[\w-]+\.[\w-]+\.[\w-]+/g],
  ['An AWS access key', /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/g],
  ['A Stripe live key', /\b[sr]k_live_[A-Za-z0-9]{24,}/g],
];

export async function findSecrets(text: string): Promise<Secret[]> {
  const { messages } = await lintSource({
    source: { content: text, filePath: 'content', contentType: 'text' },
    options: { config, noPhysicFilePath: true },
  });
  const matches = messages.map(({ ruleId, range: [start, end], data }) => {
    const name = ruleId.slice(RULE_PREFIX.length);
    const kind = KINDS[name] ?? `A ${name.charAt(0).toUpperCase()}${name.slice(1)} token`;
    // Some ranges begin at the setting's name and stop short of the secret's end. `data` has it whole.
    const value = Object.values(data ?? {})
      .filter((field) => typeof field === 'string')
      .sort((a, b) => b.length - a.length)[0];
    return { kind, start, value: (name === 'aws' || name === 'npm') && value ? value : text.slice(start, end) };
  });
  for (const [kind, pattern] of OTHER_FORMS) {
    for (const match of text.matchAll(pattern)) matches.push({ kind, start: match.index, value: match[0] });
  }
  if (matches.length === 0) return [];

  const lineAt = lineLocator(text);
  const secrets = new Map<string, Secret>();
  for (const { kind, start, value: whole } of matches) {
    const [, password, host] = /:\/\/[^:/]*:([^@]+)@([^/:?\s'"`]+)/.exec(whole) ?? [];
    const value = password && password !== 'x-oauth-basic' ? password : whole;
    if (isPlaceholder(value) || (host && isThrowawayHost(host))) continue;
    const [line, endLine] = [lineAt(start), lineAt(start + whole.length - 1)];
    // Two rules can see one secret, such as a token that is also a URL's password. The worse one stays.
    const key = `${line} ${value}`;
    if (secrets.get(key)?.severity === 'critical') continue;
    secrets.set(key, { kind, value, line, endLine, severity: password ? 'high' : 'critical' });
  }
  return [...secrets.values()];
}
