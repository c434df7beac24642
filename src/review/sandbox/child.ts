import { CHECKS } from '../../checks/registry.ts';
import { serveChecks } from './serve-checks.ts';

serveChecks(CHECKS);
