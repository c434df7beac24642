import { groupBy } from '../../../../core/collections.ts';
import { fileName } from '../../../../core/paths.ts';
import { plural } from '../../../../core/words.ts';
import { quote } from '../../data.ts';
import { rootOf } from '../../discover.ts';
import { HINT, LIKELY, TASTE, WARNING } from '../../rule.ts';
import { agent, claudeSkill, memory } from '../../samples.ts';
import type { Summary } from '../../summary.ts';
import { parentOf } from '../../tree.ts';
import { type ProjectRule, setRule } from './project-rule.ts';

/** The sets of files of one kind that a client loads together. */
function setsOf(files: readonly Summary[], kind: Summary['kind']): Summary[][] {
  return [
    ...groupBy(
      files.filter((file) => file.kind === kind),
      ({ home }) => home,
    ).values(),
  ];
}

const STOP_WORDS =
  /\b(?:the|an|to|of|in|on|or|it|is|and|for|with|when|use|used|this|that|skill|user|users|asks?|wants?|needs?|from|are|should|about|any|you|your)\b/g;
const MAX_COMPARISONS = 20;

/** Pairs each skill with an earlier one whose description has nearly the same words. */
function* lookAlikes(skills: readonly Summary[]): Iterable<[Summary, Summary]> {
  const holders = new Map<string, { skill: Summary; words: Set<string> }[]>();
  for (const skill of skills) {
    const words = new Set(
      skill.listing
        .toLowerCase()
        .replace(STOP_WORDS, '')
        .match(/[\p{L}\p{N}#+]{2,}/gu),
    );
    // Near-equal sets share their rare words, so only those are searched, which keeps this linear.
    const candidates = [...words]
      .map((word) => holders.get(word) ?? [])
      .filter(({ length }) => length > 0)
      .sort((a, b) => a.length - b.length);
    const twin = candidates
      .slice(0, 3)
      .flatMap((list) => list.slice(0, MAX_COMPARISONS))
      .find((other) => {
        let shared = 0;
        for (const word of words) shared += Number(other.words.has(word));
        return shared / (words.size + other.words.size - shared) >= 0.8;
      });
    if (twin) yield [skill, twin.skill];
    for (const word of words) {
      if (!holders.has(word)) holders.set(word, []);
      holders.get(word)?.push({ skill, words });
    }
  }
}

type Order = Summary['orders'][number] & { file: Summary };

/** Orders about the same action, among the files of one project or plugin. */
function sameOrders(files: readonly Summary[]): Order[][] {
  const orders = files.flatMap((file) => file.orders.map((order) => ({ ...order, file })));
  return [...groupBy(orders, ({ file, action }) => `${rootOf(file)}\n${action}`).values()].filter(
    ({ length }) => length > 1,
  );
}

const RULE = 'Always run the tests before a commit.';

export const setRules: ProjectRule[] = [
  setRule(
    {
      id: 'cross-file/duplicate-name',
      ...WARNING,
      summary: 'Two skills or agents have one name',
      explanation:
        "Only one of them is used. Copies in different plugins, or in different clients' folders, do not collide.",
      failing: { ...agent(), ...agent({ name: 'editor' }, undefined, 'writer') },
      passing: { ...agent(), ...agent({}, undefined, 'writer') },
    },
    function* (files) {
      for (const set of [...setsOf(files, 'skill'), ...setsOf(files, 'agent')]) {
        // Copilot tells agents apart by file name.
        const named = set.filter(({ client, names }) => client !== 'copilot' && names[0]);
        for (const [name, same] of groupBy(named, ({ names }) => names[0])) {
          const owner = same.find(({ names }) => names.length === 1) ?? same[0];
          for (const file of same.filter((other) => other !== owner)) {
            yield {
              file: file.path,
              line: file.nameLine,
              identity: name,
              description: `${quote(owner?.path)} is also called ${quote(name)}, so only one of them is used.`,
              suggestion: 'Rename or remove one.',
            };
          }
        }
      }
    },
  ),

  setRule(
    {
      id: 'cross-file/contradictory-rules',
      ...LIKELY,
      summary: 'One file says "always", and another "never"',
      explanation:
        'The rest of the two sentences is the same. Between two agents, which may differ on purpose, it is advice.',
      failing: { ...memory(RULE), ...agent({}, RULE.replace('Always', 'Never')) },
      passing: { ...memory(RULE), ...agent({}, 'Never skip the tests before a commit.') },
    },
    function* (files) {
      for (const orders of sameOrders(files)) {
        const [ban, demand] = [orders.find(({ isBan }) => isBan), orders.find(({ isBan }) => !isBan)];
        if (!ban || !demand) continue;
        const isShared = [ban, demand].some(({ file }) => file.kind === 'memory') && ban.file !== demand.file;
        yield {
          file: ban.file.path,
          line: ban.line,
          ...(isShared ? {} : HINT),
          identity: ban.action,
          description: `This forbids ${quote(ban.action)}, which ${quote(`${demand.file.path}:${demand.line}`)} demands.`,
          suggestion: 'Keep one, or say when each holds.',
        };
      }
    },
  ),

  setRule(
    {
      id: 'cross-file/duplicate-rule',
      ...TASTE,
      summary: 'One rule is repeated in three or more files',
      explanation: 'Copies drift apart.',
      failing: { ...memory(RULE), ...agent({}, RULE), ...agent({}, RULE, 'writer') },
      passing: { ...memory(RULE), ...agent({}, RULE) },
    },
    function* (files) {
      for (const orders of sameOrders(files)) {
        const [first] = orders;
        const count = new Set(orders.filter(({ isBan }) => isBan === first?.isBan).map(({ file }) => file)).size;
        if (!first || count < 3) continue;
        yield {
          file: first.file.path,
          line: first.line,
          identity: first.action,
          description: `The rule about ${quote(first.action)} stands in ${count} files.`,
          suggestion: 'State it once, in a memory file or a shared skill.',
        };
      }
    },
  ),

  setRule(
    {
      id: 'skills/description-budget',
      ...HINT,
      summary: 'The descriptions of a set of skills are over the budget',
      explanation:
        'Clients list them all in every conversation, and drop what does not fit. The budget is `lint.description-budget`, 15,000 characters by default.',
      failing: Object.assign(
        {},
        ...Array.from({ length: 16 }, (_, at) =>
          claudeSkill({ description: `Use when asked for ${`news${at} `.repeat(160)}` }, undefined, `digest${at}`),
        ),
      ),
      passing: claudeSkill(),
    },
    function* (files, { config }) {
      const budget = config.lint['description-budget'];
      for (const skills of setsOf(files, 'skill')) {
        const total = skills.reduce((sum, { listing }) => sum + listing.length, 0);
        if (total <= budget) continue;
        const longest = skills.reduce((a, b) => (b.listing.length > a.listing.length ? b : a));
        yield {
          file: longest.path,
          line: longest.listingLine,
          identity: longest.home,
          description: `The descriptions of ${plural(skills.length, 'skill')} here take ${plural(total, 'character')}, over the budget of ${budget.toLocaleString('en-US')}. This is the longest.`,
          suggestion: 'Shorten them, or set `disable-model-invocation` on skills that are only run by hand.',
        };
      }
    },
  ),

  setRule(
    {
      id: 'skills/indistinct-trigger',
      ...HINT,
      summary: "A description is too like another skill's",
      explanation: 'They share four in five of their words, so a model cannot tell which to use.',
      failing: { ...claudeSkill(), ...claudeSkill({}, undefined, 'recap') },
      passing: { ...claudeSkill(), ...claudeSkill({ description: 'Use when a test fails.' }, undefined, 'recap') },
    },
    function* (files) {
      for (const skills of setsOf(files, 'skill')) {
        for (const [skill, twin] of lookAlikes(skills)) {
          yield {
            file: skill.path,
            line: skill.listingLine,
            identity: `${skill.names[0]} ${twin.names[0]}`,
            description: `The description is nearly that of ${quote(fileName(parentOf(twin.path)))}, so a model cannot tell which to use.`,
            suggestion: 'Say what sets this skill apart.',
          };
        }
      }
    },
  ),
];
