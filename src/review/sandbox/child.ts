import { ALL_CHECKS } from '../config/check.ts';
import { serveChecks } from './serve-checks.ts';

serveChecks(ALL_CHECKS);
