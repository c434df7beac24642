import * as z from 'zod';
import { connect } from '../adapters/db/database.ts';
import { prepareBinaries } from '../adapters/db/embedded/binaries.ts';
import { runningEmbeddedUrl } from '../adapters/db/embedded/index.ts';
import { isTurnedAway, probeRemote } from '../adapters/git/remote.ts';
import { Git } from '../adapters/git/run.ts';
import { GitHubApp, type Repository } from '../adapters/github/app.ts';
import { GitHubClient } from '../adapters/github/client.ts';
import { statusOf } from '../adapters/github/errors.ts';
import { githubToken } from '../adapters/github/hosts.ts';
import { readManifest } from '../adapters/github/manifest.ts';
import { repositorySchema } from '../adapters/github/shapes.ts';
import { createLogger } from '../adapters/log.ts';
import { fallbackModelFromEnv, modelFromEnv } from '../adapters/models/index.ts';
import { describeNetwork } from '../adapters/network/describe.ts';
import { readNetworkSettings } from '../adapters/network/settings.ts';
import { messageOf, rootCause } from '../core/errors.ts';
import { redact } from '../core/redact.ts';
import { tryReview } from '../review/model/trial.ts';
import { readCredentials } from './credentials.ts';
import { readSettings, type Settings } from './settings.ts';

type Result = [status: 'ok' | 'warning' | 'skipped' | 'failed', detail: string];

export interface Diagnosis {
  id: string;
  status: Result[0];
  detail: string;
}

/** The first release that takes its config from the environment. */
const OLDEST_GIT = 2031;
const OLDEST_POSTGRES = 13;
const TOLERATED_SKEW_SECONDS = 30;
/** Each installation that is checked costs two requests. */
const MAX_INSTALLATIONS = 20;
const silent = createLogger('silent');

const installationSchema = z.object({ id: z.int(), suspended_at: z.string().nullish() });
const repositoriesSchema = z.object({ repositories: z.array(repositorySchema) });

export async function runProbe(id: string, probe: () => Promise<Result>): Promise<Diagnosis> {
  const [status, detail] = await probe().catch((error: unknown): Result => ['failed', messageOf(rootCause(error))]);
  return { id, status, detail: redact(detail) };
}

/** Checks a set-up without changing it. Only what is configured is contacted. */
export async function diagnose(env: NodeJS.ProcessEnv): Promise<Diagnosis[]> {
  const git = await runProbe('git', checkGit);
  let settings: Settings;
  try {
    settings = readSettings(env);
  } catch (error) {
    return [git, { id: 'settings', status: 'failed', detail: messageOf(error) }];
  }
  const withApp = async (check: (app: GitHubApp) => Promise<Result>): Promise<Result> => {
    const credentials = readCredentials(env, settings.dataDir);
    return credentials ? check(new GitHubApp(credentials, settings.github, silent)) : ['skipped', 'no App yet'];
  };
  const others = await Promise.all([
    runProbe('network', async () => ['ok', describeNetwork(readNetworkSettings()) ?? 'no proxy, and no private CA']),
    runProbe('database', () => checkDatabase(settings)),
    runProbe('key', async () => checkKey(env, settings)),
    runProbe('app', () => withApp(checkApp)),
    runProbe('clock', () => withApp(checkClock)),
    runProbe('repository', () => withApp(checkRepository)),
    runProbe('model', () => checkModel(env)),
    runProbe('token', () => checkToken(env, settings)),
  ]);
  return [git, ...others];
}

async function checkGit(): Promise<Result> {
  const version = await new Git(process.cwd()).text(['version']);
  const [, major, minor] = /(\d+)\.(\d+)/.exec(version) ?? [];
  return Number(major) * 1000 + Number(minor) >= OLDEST_GIT
    ? ['ok', version]
    : ['failed', `${version} is older than 2.31`];
}

async function checkDatabase({ databaseUrl, dataDir }: Settings): Promise<Result> {
  const url = databaseUrl ?? (await runningEmbeddedUrl(dataDir));
  if (!url) {
    prepareBinaries({}).remove();
    return ['ok', `embedded, in ${dataDir}; not running now`];
  }
  const { pool } = connect(url, silent, 1);
  try {
    const { rows } = await pool.query<{ version: string; encoding: string }>(
      "select current_setting('server_version') as version, current_setting('server_encoding') as encoding",
    );
    const { version = '', encoding = '' } = rows[0] ?? {};
    if (Number.parseInt(version, 10) < OLDEST_POSTGRES)
      return ['failed', `Postgres ${version} is older than ${OLDEST_POSTGRES}`];
    return encoding === 'UTF8' ? ['ok', `Postgres ${version}`] : ['failed', `its encoding is ${encoding}, not UTF8`];
  } finally {
    await pool.end();
  }
}

function checkKey(env: NodeJS.ProcessEnv, { dataDir }: Settings): Result {
  const credentials = readCredentials(env, dataDir);
  if (!credentials)
    return [
      'skipped',
      'no App yet: `proofmark serve` prints a link that registers one, and `--dotenv .env` reads that file',
    ];
  if (!credentials.webhookSecret) return ['warning', 'WEBHOOK_SECRET is not set, so every webhook is refused'];
  return ['ok', `App ${credentials.appId}, with a private key and a webhook secret`];
}

async function checkApp(app: GitHubApp): Promise<Result> {
  const { slug, permissions, events } = await app.describe();
  const wanted = readManifest();
  const lacking = [
    ...Object.entries(wanted.default_permissions)
      .filter(([name, level]) => permissions[name] !== level && permissions[name] !== 'write')
      .map(([name, level]) => `the permission ${name} (${level})`),
    // The right to write checks subscribes an App to their events by itself.
    ...wanted.default_events
      .filter((event) => !events.includes(event) && !event.startsWith('check_'))
      .map((event) => `the event ${event}`),
  ];
  if (lacking.length > 0) return ['failed', `${slug} lacks ${lacking.join(', ')}`];
  return ['ok', `${slug} has the permissions and events that it needs`];
}

async function checkClock(app: GitHubApp): Promise<Result> {
  // Why GitHub does not answer is for the check of the App to say.
  if (!(await app.describe().catch(() => undefined))) return ['skipped', 'GitHub did not describe the App'];
  const seconds = Math.round(app.clockOffsetMs / 1000);
  if (Math.abs(seconds) <= TOLERATED_SKEW_SECONDS) return ['ok', "it agrees with GitHub's"];
  const skew = `${Math.abs(seconds)} s ${seconds > 0 ? 'behind' : 'ahead of'}`;
  return ['warning', `it is ${skew} GitHub's. Signing in allows for that, but set the clock`];
}

/** Asks each installation for a token, and then reaches one repository with git, as a review does. */
async function checkRepository(app: GitHubApp): Promise<Result> {
  const installations = await app.api.list('/app/installations', {}, installationSchema);
  const active = installations.filter(({ suspended_at }) => !suspended_at).slice(0, MAX_INSTALLATIONS);
  let repository: Repository | undefined;
  for (const { id: installationId } of active) {
    const api = app.installation(installationId);
    const [first] = (await api.get('/installation/repositories', { per_page: 1 }, repositoriesSchema)).repositories;
    if (first)
      repository ??= app.repository({ installationId, id: first.id, owner: first.owner.login, name: first.name });
  }
  if (repository) {
    await probeRemote({ url: `${repository.url}.git`, token: repository.token });
    return ['ok', `git reads ${repository.owner}/${repository.name} as the App`];
  }
  // Being asked for a token still proves the proxy and the certificate. No account can have this name.
  const { serverUrl } = app.hosts;
  await probeRemote({ url: `${serverUrl}/-/proofmark.git`, token: async () => undefined }).catch((error: unknown) => {
    if (!isTurnedAway(error)) throw error;
  });
  return ['warning', `git reaches ${serverUrl}, but the App is not installed on any repository`];
}

/** Asks for a review of made-up code, so that nothing of the operator's is sent. */
export async function checkModel(env: NodeJS.ProcessEnv): Promise<Result> {
  const model = await modelFromEnv(env);
  if (!model) return ['skipped', 'PROOFMARK_MODEL is not set, so no code leaves this host'];
  const fallback = await fallbackModelFromEnv(env);
  const limitations: string[] = [];
  for (const named of fallback ? [model, fallback] : [model]) {
    await tryReview(named).catch((error: unknown) => Promise.reject(new Error(`${named.name}: ${messageOf(error)}`)));
    limitations.push(...(named.limitations?.() ?? []).map((limitation) => `${named.name} ${limitation}`));
  }
  const answers = fallback ? `${model.name} and ${fallback.name} answer` : `${model.name} answers`;
  return [limitations.length > 0 ? 'warning' : 'ok', [`${answers} a review request`, ...limitations].join('; ')];
}

async function checkToken(env: NodeJS.ProcessEnv, { github }: Settings): Promise<Result> {
  const token = githubToken(env);
  if (!token) return ['skipped', 'GITHUB_TOKEN is not set'];
  await new GitHubClient({ apiUrl: github.apiUrl, token: () => token })
    .get('/rate_limit', {}, z.unknown())
    .catch((error: unknown) => {
      // An Enterprise Server with rate limits off answers 404, but only to a valid token.
      if (statusOf(error) !== 404) throw error;
    });
  return ['ok', 'GitHub accepts GITHUB_TOKEN'];
}
