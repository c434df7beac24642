import { afterAll, beforeAll, expect, test } from 'vitest';
import { GitHub } from './github.ts';
import { validation } from './validation.ts';

const github = new GitHub();
beforeAll(() => github.start());
afterAll(() => github.stop());

const REPO = '/repos/acme/shop';
const CHECK = { name: 'Proofmark', head_sha: 'a'.repeat(40) };
const RESOLVE = 'mutation($id: ID!) { resolveReviewThread(input: { threadId: $id }) { thread { id } } }';

async function send(line: string, body?: object) {
  const [method, path] = line.split(' ');
  await (await fetch(`${github.url}${path}`, { method, body: JSON.stringify(body) })).text();
}

test.each([
  [`GET ${REPO}/issues/comments?per_page=100&since=2026-01-01T00:00:00Z`, undefined],
  [`POST ${REPO}/check-runs`, { ...CHECK, status: 'completed', conclusion: 'success' }],
  [`GET ${REPO}/commits/main/check-runs?check_name=Proofmark&filter=all`, undefined],
  [`PATCH ${REPO}/issues/1`, { milestone: null }],
  ['POST /graphql', { query: RESOLVE, variables: { id: 'thread-1' } }],
])('a valid request passes: %s', async (line, body) => {
  await send(line, body);
  expect(validation.violations).toEqual([]);
});

test.each([
  ['no such operation', `GET ${REPO}/pull/1`, undefined],
  ['no such operation', `DELETE ${REPO}/pulls/1`, undefined],
  ['path/pull_number must be integer', `GET ${REPO}/pulls/undefined`, undefined],
  ['query/state must be equal to one of', `GET ${REPO}/pulls?state=merged`, undefined],
  ['query/since must match format', `GET ${REPO}/issues?since=yesterday`, undefined],
  ['additional properties perPage', `GET ${REPO}/pulls?perPage=100`, undefined],
  ['the body is missing', `POST ${REPO}/issues/1/comments`, undefined],
  ["required property 'head_sha'", `POST ${REPO}/check-runs`, { name: 'Proofmark' }],
  ['additional properties detailsUrl', `POST ${REPO}/check-runs`, { ...CHECK, detailsUrl: 'x' }],
  [
    'comments/0/line must be integer',
    `POST ${REPO}/pulls/1/reviews`,
    { comments: [{ path: 'a', body: 'b', line: '1' }] },
  ],
  ['Cannot query field "nickname"', 'POST /graphql', { query: '{ viewer { nickname } }' }],
  ['"$id" of required type "ID!" was not provided', 'POST /graphql', { query: RESOLVE }],
  ['Syntax Error', 'POST /graphql', { query: '{ viewer' }],
])('a violation is named: %s', async (violation, line, body) => {
  await send(line, body);
  expect(validation.violations.splice(0)).toContainEqual(expect.stringContaining(violation));
});

test.fails('a violation fails the test that caused it', () => send(`GET ${REPO}/pull/1`));
