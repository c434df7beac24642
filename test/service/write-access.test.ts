import { describe, expect, test } from 'vitest';
import { conflict, filler, INSTRUCTION } from '../support/fixtures.ts';
import { useStack } from '../support/use-stack.ts';

const stack = useStack();

async function reviewed(files) {
  stack.github.permissions.contents = 'write';
  const pull = Object.assign(stack.github.createRepo().createPull(files), { isFork: false });
  await pull.announce('opened');
  await stack.settled();
  return pull;
}

test.each(['databaseId', 'fullDatabaseId'])('a thread is resolved on a server that has no %s', async (field) => {
  const pull = await reviewed({ 'a.py': conflict() });
  stack.github.missingFields.add(field);
  await pull.push({ 'a.py': filler(1) });
  await stack.settled();
  stack.github.missingFields.clear();
  expect(pull.inline).toMatchObject([{ resolved: true }]);
});

describe('/review fix with a finding in a workflow', () => {
  const FAULTY = `${INSTRUCTION}name: build\n`;
  const WORKFLOW = '.github/workflows/build.yml';

  async function fixed(files) {
    const pull = await reviewed(files);
    await pull.comment('/review fix');
    await stack.settled();
    const isFixed = Object.keys(files).map(
      (path) => !pull.repo.git('show', `${pull.head}:${path}`).includes(INSTRUCTION),
    );
    return { isFixed, reply: pull.botComments.at(-1).body };
  }

  test('commits the other fixes, and names the permission that is missing', async () => {
    const { isFixed, reply } = await fixed({ 'app.yml': FAULTY, [WORKFLOW]: FAULTY });
    expect(isFixed).toEqual([true, false]);
    expect(reply.match(/`workflows` permission|contents/g)).toEqual(['`workflows` permission']);
  });

  test('commits it if the App has that permission', async () => {
    stack.github.permissions.workflows = 'write';
    expect(await fixed({ [WORKFLOW]: FAULTY })).toEqual({
      isFixed: [true],
      reply: expect.not.stringContaining('permission'),
    });
  });
});
