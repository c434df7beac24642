import { proofmark } from '../support/cli.ts';
import { Build, type Env } from './build.ts';

/** Runs the current sources in this process, as starting one for each command would be most of the time. */
export class InProcess extends Build {
  override run(cwd: string, args: string[], env: Env = {}) {
    return proofmark(cwd, args, { env });
  }
}
