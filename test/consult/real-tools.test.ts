// Runs only with PROOFMARK_TEST_TOOLS, a folder in which the five packages are installed. See docs/consult.md.
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { TOOL_NAMES, type ToolName } from '../../src/core/config/consult.ts';
import { barePath } from '../support/ai-tools.ts';
import { proofmark } from '../support/cli.ts';
import { Repo, tempDir, writeFiles } from '../support/repo.ts';
import { startStreamingServer } from './streaming-server.ts';

const folder = process.env.PROOFMARK_TEST_TOOLS;
const platform = `${process.platform}-${process.arch}`;

// Two packages link their binary in an install script, which the test does without.
const PROGRAMS: Record<ToolName, string> = {
  claude: `@anthropic-ai/claude-code-${platform}/claude`,
  gemini: '.bin/gemini',
  codex: '.bin/codex',
  opencode: `opencode-${platform}/bin/opencode`,
  copilot: '.bin/copilot',
};

function environment(tool: ToolName, url: string) {
  const [PATH, HOME, key] = [barePath(), tempDir(), 'made-up-for-this-test'];
  symlinkSync(resolve(folder!, 'node_modules', PROGRAMS[tool]), join(PATH, tool));
  const settings = {
    security: { auth: { selectedType: 'gemini-api-key' } },
    privacy: { usageStatisticsEnabled: false },
    general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
  };
  // opencode installs a package for plugins when it first starts.
  writeFiles(HOME, { '.gemini/settings.json': JSON.stringify(settings), '.npmrc': `offline=true\nregistry=${url}\n` });
  const own = {
    claude: { ANTHROPIC_BASE_URL: url, ANTHROPIC_API_KEY: key },
    gemini: { GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: key },
    codex: { OPENAI_BASE_URL: `${url}/v1`, CODEX_API_KEY: key },
    opencode: { ANTHROPIC_BASE_URL: `${url}/v1`, ANTHROPIC_API_KEY: key },
    copilot: { COPILOT_PROVIDER_BASE_URL: `${url}/v1`, COPILOT_PROVIDER_API_KEY: key, COPILOT_OFFLINE: 'true' },
  };
  return { PATH, HOME, TMPDIR: tempDir(), HTTPS_PROXY: url, NO_PROXY: '127.0.0.1', ...own[tool] };
}

describe.skipIf(!folder).each(TOOL_NAMES)('a fresh copy of %s', (tool) => {
  it('answers, resumes, takes a question as plain text, and says when its key is refused', {
    timeout: 600_000,
  }, async () => {
    const server = await startStreamingServer('The first answer.');
    onTestFinished(server.close);
    const repo = new Repo({
      'planted.txt': 'PLANTED-CONTENT',
      'AGENTS.md': 'PLANTED-GUIDE',
      'CLAUDE.md': 'PLANTED-GUIDE',
    });
    const env = environment(tool, server.url);
    const consult = (...args: string[]) => proofmark(repo.dir, ['consult', '--format=json', ...args], { env });
    const marker = join(tempDir(), 'ran');
    const question = `--version $(: > ${marker}) \`: > ${marker}\` @${repo.dir}/planted.txt and @planted.txt end`;

    const first = (await consult('--tool', tool, question)).json();
    expect(first).toMatchObject({ tool, response: 'The first answer.', continuable: true });
    expect(server.bodies.at(-1)).toContain(question);
    const { tools = [] } = JSON.parse(server.bodies.at(-1)!);
    if (tool !== 'codex') expect(JSON.stringify(tools)).not.toContain('"name"');

    const second = (await consult('--continue', '/help with the rest')).json();
    expect(second).toMatchObject({ tool, session_id: first.session_id });
    expect(server.bodies.at(-1)).toContain('The first answer.');
    expect(server.bodies.at(-1)).toContain('/help with the rest');
    expect(server.bodies.join()).not.toContain('PLANTED');
    expect(existsSync(marker)).toBe(false);

    server.status = 401;
    const refused = await consult('--tool', tool, 'Again?');
    expect(refused.code).toBe(2);
    expect(refused.stderr).toMatch(/Set \w+_(?:KEY|TOKEN)/);
    console.info(tool, {
      ms: [first.duration_ms, second.duration_ms],
      refusedHosts: [...new Set(server.refusedHosts)],
    });
  });
});

it.skipIf(!folder)('codex, whose patch tool cannot be switched off, is refused a write', async () => {
  const server = await startStreamingServer('Done.');
  onTestFinished(server.close);
  const env = environment('codex', server.url);
  const patch = '*** Begin Patch\n*** Add File: written.txt\n+text\n*** End Patch';
  server.toolCalls.push({
    type: 'custom_tool_call',
    call_id: 'c',
    name: 'exec',
    input: `text(await tools.apply_patch(${JSON.stringify(patch)}))`,
  });
  await proofmark(tempDir(), ['consult', 'Add a file'], { env });
  expect(JSON.stringify(JSON.parse(server.bodies.at(-1)!).input.at(-1))).toMatch(/read-only/);
  expect(readdirSync(join(env.HOME, '.local/share/proofmark/tools/codex'))).toEqual([]);
});
