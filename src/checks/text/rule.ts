import type { Rule } from '../../core/rule.ts';

export type TextRule = Rule<{ path: string; text: string }>;
