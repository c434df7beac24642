import { html } from 'hono/html';
import { type Html, page } from './page.ts';

export interface SetupChoices {
  /** Where GitHub can reach this service. */
  address: string;
  organization: string;
  mayWrite: boolean;
}

interface SetupView {
  token: string;
  choices: SetupChoices;
  action: string;
  manifest: { default_permissions: Record<string, string>; hook_attributes: { url: string; active: boolean } };
}

export function setupPage({ token, choices, action, manifest }: SetupView): Html {
  const { hook_attributes: hook, default_permissions: permissions } = manifest;
  return page(
    'Set up',
    html`<h1>Register the GitHub App</h1>
<form class="panel" method="post" action="${action}">
  <input type="hidden" name="manifest" value="${JSON.stringify(manifest)}">
  <ul>
    <li>Owner: ${choices.organization || 'your own account'}</li>
    <li>Webhooks: ${hook.active ? html`<code>${hook.url}</code>` : 'off, as GitHub cannot reach this address'}</li>
    <li>Permissions: ${Object.entries(permissions)
      .map(([name, level]) => `${name.replace('_', ' ')} (${level})`)
      .join(', ')}</li>
  </ul>
  <button class="primary">Continue on GitHub</button>
</form>
<h2>Change these first</h2>
<form method="get" action="/setup">
  <input type="hidden" name="token" value="${token}">
  <label>Public address of this service <input name="address" type="url" value="${choices.address}" required></label>
  <label>Organization <span class="muted">(empty for your own account)</span> <input name="organization" value="${choices.organization}"></label>
  <label><input name="write" type="checkbox" ${choices.mayWrite ? 'checked' : ''}> Let it write contents, to resolve threads and to commit fixes when asked</label>
  <button>Apply</button>
</form>`,
  );
}

export function registeredPage(installUrl: string): Html {
  return page(
    'Registered',
    html`<h1>The App is registered</h1>
<p>Its credentials are in the data folder, readable by this service's user alone.</p>
<p><a href="${installUrl}">Install it on your repositories</a>, and it reviews the next pull request.</p>`,
  );
}
