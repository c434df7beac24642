import { html, raw } from 'hono/html';
import { STYLES } from './styles.ts';

/** Made by the `html` tag, which escapes every value put into it. */
export type Html = ReturnType<typeof html>;

export function page(title: string, body: Html): Html {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Proofmark</title>
<style>${raw(STYLES)}</style>
</head>
<body><header>Proofmark</header><main>${body}</main></body>
</html>`;
}

export function noticePage(title: string, text: string): Html {
  return page(title, html`<h1>${title}</h1><p>${text}</p>`);
}
