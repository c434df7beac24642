import { type AgentRule, defineRule, HINT } from '../../rule.ts';
import { memory } from '../../samples.ts';
import { joinPath } from '../../tree.ts';

const PARAGRAPHS = ['install', 'build', 'test', 'release', 'debug']
  .map((step) => `The way to ${step} this project is described here.`)
  .join('\n');

export const repeatsReadme = defineRule<AgentRule>({
  id: 'claudemd/repeats-readme',
  ...HINT,
  summary: 'A memory file repeats the README',
  explanation: 'Over 40% of its longer lines also stand in the `README.md` beside it.',
  samples: {
    failing: [{ head: { ...memory(PARAGRAPHS), 'README.md': PARAGRAPHS }, file: 'CLAUDE.md', line: 1 }],
    passing: [{ head: { ...memory('See @README.md.'), 'README.md': PARAGRAPHS } }],
  },
  async find({ file: { path, lines, home }, project: { tree, snapshot } }) {
    const long = lines.map((line) => line.trim()).filter((line) => line.length >= 30);
    if (long.length < 5 || !tree.hasFile(joinPath(home, 'README.md'))) return [];
    const readme = new Set((await snapshot.text(joinPath(home, 'README.md')))?.split('\n').map((line) => line.trim()));
    const percent = Math.round((100 * long.filter((line) => readme.has(line)).length) / long.length);
    if (percent <= 40) return [];
    const description = `${percent}% of this file is copied from the README, and the copy will go stale.`;
    const suggestion = 'Refer to the README, and keep only what an agent needs beyond it.';
    return [{ line: 1, identity: path, description, suggestion }];
  },
});
