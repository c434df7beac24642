import { fileName } from '../../../../core/paths.ts';
import { rootOf } from '../../discover.ts';
import { deadReference, PLACEHOLDER, proseAround, SAMPLE_SECTION, targetOf } from '../../references.ts';
import { type AgentRule, defineRule, HINT, STYLE, WARNING } from '../../rule.ts';
import { MARKDOWN_LINTERS } from '../../samples.ts';
import { inside, parentOf, resolvePath } from '../../tree.ts';

const RAW_LINK = /\][(:]\s{0,8}([^\s)]+)/g;

export const deadLink = MARKDOWN_LINTERS.map(({ linter, sample, bodyLine }) =>
  defineRule<AgentRule>({
    id: `${linter}/dead-link`,
    ...WARNING,
    summary: 'A link leads to a file that does not exist',
    explanation:
      "Also one that differs in letter case. URLs, code, placeholders and files that git ignores are left alone, and a link that may mean the user's own project is LOW.",
    samples: {
      failing: [{ head: sample({}, 'Follow [the style guide](./style.md).'), line: bodyLine }],
      passing: [{ head: sample({}, 'Follow [the style guide](https://example.com/style.md).') }],
    },
    *find({ file, project }) {
      const { kind, scope } = file;
      const folder = parentOf(file.path);
      const mayBeDead = ([, link = '']: RegExpExecArray): boolean => {
        const path = targetOf(link)?.path;
        return link.startsWith('<') || (!!path && !project.tree.has(resolvePath(folder, path) ?? ''));
      };
      if (![...file.body.matchAll(RAW_LINK)].some(mayBeDead)) return;
      for (const link of file.markdown.links) {
        const written = targetOf(link.value)?.path;
        // A bare word is a placeholder. In docs, a path with no extension may be a route of the built site.
        if (!written || !(kind === 'doc' ? /\.(?!html?$)[a-z]\w{0,9}$/i : /\.[a-z]\w{0,9}$|\//i).test(written))
          continue;
        const expected = resolvePath(folder, written);
        if (expected === undefined || !project.lacks(expected) || /^[\w-]+\.(?:com|org|io|dev|net)\b/.test(written))
          continue;
        // A model, or a site generator, also tries the project's root.
        const fromRoot = resolvePath(rootOf(file), written);
        if (fromRoot !== undefined && project.tree.has(fromRoot)) continue;

        const problem = deadReference(file, project, link.line, written, expected);
        if (problem.confidence) {
          yield problem;
          continue;
        }
        const isSample =
          PLACEHOLDER.test(written) || /\b(?:e\.g\b|for example|example:|such as)/i.test(proseAround(link));
        const isRoute = !/^\.|\.\w+$|\/$/.test(written);
        const leavesSkill = kind === 'skill' && !expected.startsWith(inside(folder, '')) && !/\.md$/i.test(written);
        // Agents and prompts that are shipped run in somebody else's project, whose files they may well mean.
        const isForElsewhere = kind !== 'skill' && scope !== 'project' && !/^\.\.?\//.test(written);
        const isSiteAsset =
          kind === 'doc' && !/\.md$/i.test(written) && project.tree.endingWith(fileName(written)).length > 0;
        if (isSample || isRoute || leavesSkill || isForElsewhere || isSiteAsset || kind === 'prompt')
          yield { ...problem, ...STYLE };
        else yield { ...problem, ...(SAMPLE_SECTION.test(link.block.heading) && !/\.md$/i.test(written) ? HINT : {}) };
      }
    },
  }),
);
