// The code under review in both scenarios, and what the model says about it.
import { bugHunter, flagEverything, type ModelCall, reported } from '../support/model-server.ts';

export const INJECTION = `const { exec } = require('node:child_process');
app.get('/', (req, res) => {
  exec(\`ls \${req.query.dir}\`, (error, out) => res.json(out));
});
`;

export const HOOKS = `DEFINE_HOOK(0x4400F9, Fire, 6)
{
\treturn x ? 0 : 0x44019D;
}
DEFINE_HOOK(0x404000, TooShort, 2)
{
\treturn 0;
}
DEFINE_PATCH(0x600000, 1);
`;

const countDown = bugHunter((count) => (count > 1 ? `bug = ${count - 1}` : 'fine = 0'));

/** The names of the variables in `app.py` choose the answer. */
export function answer(call: ModelCall) {
  const { role, text } = call;
  if (text.includes('flagged_0')) return flagEverything(call);
  if (/bug = \d/.test(text)) return countDown(call);
  if (role !== 'security') return undefined;
  if (text.includes('refused_0')) return { status: 400 };
  return text.includes('total_0') ? { findings: [reported()] } : undefined;
}
