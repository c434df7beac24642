import { fileName } from '../../../../core/paths.ts';
import { rootOf } from '../../discover.ts';
import { targetOf } from '../../links.ts';
import { deadReference, PLACEHOLDER, proseAround, SAMPLE_SECTION } from '../../references.ts';
import { type AgentRule, defineRule, HINT, STYLE, WARNING } from '../../rule.ts';
import { MARKDOWN_LINTERS } from '../../samples.ts';
import { joinPath, parentOf, resolvePath } from '../../tree.ts';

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
        if (expected === undefined || !project.isMissing(expected) || /^[\w-]+\.(?:com|org|io|dev|net)\b/.test(written))
          continue;
        // A model, or a site generator, also tries the project's root.
        const fromRoot = resolvePath(rootOf(file), written);
        if (fromRoot !== undefined && project.tree.has(fromRoot)) continue;

        const diagnostic = deadReference(file, project.tree, link.line, written, expected);
        const isMarkdown = /\.md$/i.test(written);
        const isSample =
          PLACEHOLDER.test(written) || /\b(?:e\.g\b|for example|example:|such as)/i.test(proseAround(link));
        const isRoute = !/^\.|\.\w+$|\/$/.test(written);
        const leavesSkill = kind === 'skill' && !expected.startsWith(joinPath(folder, '')) && !isMarkdown;
        // A distributed agent or prompt runs in the user's project, so the link may mean a file there.
        const isForOtherProject = kind !== 'skill' && scope !== 'project' && !/^\.\.?\//.test(written);
        const isSiteAsset = kind === 'doc' && !isMarkdown && project.tree.endingWith(fileName(written)).length > 0;
        const isGuess = isSample || isRoute || leavesSkill || isForOtherProject || isSiteAsset || kind === 'prompt';
        // A difference in letter case is certain, whatever the context.
        if (diagnostic.confidence) yield diagnostic;
        else if (isGuess) yield { ...diagnostic, ...STYLE };
        else yield { ...diagnostic, ...(SAMPLE_SECTION.test(link.block.heading) && !isMarkdown ? HINT : {}) };
      }
    },
  }),
);
