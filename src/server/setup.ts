import { Hono } from 'hono';
import { completeRegistration, readManifest } from '../adapters/github/manifest.ts';
import { messageOf } from '../core/errors.ts';
import { isLoopback } from '../core/urls.ts';
import { noticePage } from '../render/html/page.ts';
import { registeredPage, type SetupChoices, setupPage } from '../render/html/setup.ts';
import { type Credentials, storeCredentials } from './credentials.ts';
import { sendPage } from './pages.ts';
import type { Routes } from './routes.ts';
import type { Settings } from './settings.ts';
import { matchesToken, newToken } from './tokens.ts';
import { WEBHOOK_PATH } from './webhooks.ts';

/** Registers the App by GitHub's manifest flow. It works for whoever holds `token`, until it has worked once. */
export class Setup {
  /** Undefined once there is an App. */
  token: string | undefined;
  readonly #state = newToken();
  readonly #settings: Settings;
  readonly #onRegistered: (credentials: Credentials) => Promise<void>;

  constructor(settings: Settings, isNeeded: boolean, onRegistered: (credentials: Credentials) => Promise<void>) {
    this.token = isNeeded ? newToken() : undefined;
    this.#settings = settings;
    this.#onRegistered = onRegistered;
  }

  routes(): Routes {
    const { github, dataDir, publicUrl } = this.#settings;
    const routes: Routes = new Hono();
    routes.use('/setup/*', async (c, next) => {
      if (!this.token) return sendPage(c, noticePage('Already set up', 'This Proofmark has its GitHub App.'), 404);
      if (
        matchesToken(c.req.query('token'), this.token) ||
        (c.req.path === '/setup/callback' && matchesToken(c.req.query('state'), this.#state))
      )
        return next();
      return sendPage(c, noticePage('Not this link', 'Open the link that Proofmark printed when it started.'), 403);
    });

    routes.get('/setup', (c) => {
      const { origin } = new URL(c.req.url);
      const address = c.req.query('address')?.trim().replace(/\/+$/, '') ?? publicUrl ?? origin;
      const choices = {
        address: /^https?:\/\//.test(address) && URL.canParse(address) ? address : origin,
        organization: c.req.query('organization')?.trim() ?? '',
        mayWrite: c.req.query('write') === 'on',
      };
      const owner = choices.organization && `/organizations/${encodeURIComponent(choices.organization)}`;
      const action = `${github.serverUrl}${owner}/settings/apps/new?state=${this.#state}`;
      // Behind a proxy, the address that we see is not the one in the browser.
      const manifest = buildManifest(
        choices,
        isLoopback(new URL(origin)) && !c.req.header('x-forwarded-for') ? origin : (publicUrl ?? origin),
      );
      return sendPage(c, setupPage({ token: this.token ?? '', choices, action, manifest }), 200, github.serverUrl);
    });

    routes.get('/setup/callback', async (c) => {
      const app = await completeRegistration(github.apiUrl, c.req.query('code') || 'none').catch(messageOf);
      if (typeof app === 'string')
        return sendPage(c, noticePage('GitHub did not confirm the App', `${app}. Open the link again to retry.`), 502);
      const credentials = { appId: app.id, privateKey: app.pem, webhookSecret: app.webhook_secret ?? undefined };
      await storeCredentials(dataDir, credentials);
      this.token = undefined;
      await this.#onRegistered(credentials);
      const isCloud = github.serverUrl === 'https://github.com';
      return sendPage(
        c,
        registeredPage(
          `${github.serverUrl}/${isCloud ? 'apps' : 'github-apps'}/${encodeURIComponent(app.slug)}/installations/new`,
        ),
      );
    });
    return routes;
  }
}

function buildManifest(
  { address, mayWrite }: SetupChoices,
  returnOrigin: string,
): ReturnType<typeof readManifest> & { hook_attributes: { url: string; active: boolean } } {
  const manifest = readManifest();
  // GitHub refuses a loopback address, even for a webhook that is switched off.
  const isReachable = !isLoopback(new URL(address));
  return {
    ...manifest,
    // App names are unique on all of GitHub. Its form lets the user change this one.
    name: `${manifest.name} ${newToken().slice(0, 6)}`,
    url: address,
    redirect_url: `${returnOrigin}/setup/callback`,
    hook_attributes: { url: `${isReachable ? address : 'https://example.com'}${WEBHOOK_PATH}`, active: isReachable },
    default_permissions: { ...manifest.default_permissions, ...(mayWrite ? { contents: 'write' } : {}) },
  };
}
