import type { CodeRule } from '../rule.ts';
import { commandInjection } from './command-injection.ts';
import { sqlInjection } from './sql-injection.ts';

export const CODE_RULES: readonly CodeRule[] = [commandInjection, sqlInjection];
