import { html, raw } from 'hono/html';
import { splitCodeSpans } from '../escape.ts';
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

/** Text in which `code spans` keep their meaning, and nothing else has any. */
export function richText(text: string): Html {
  return html`${splitCodeSpans(text).map((part, index) => (index % 2 === 1 ? html`<code>${part}</code>` : part))}`;
}

/** A table whose last columns are figures. It scrolls by itself on a narrow screen, also from the keyboard. */
export function dataTable(
  label: string,
  words: readonly string[],
  figures: readonly string[],
  rows: readonly (readonly (Html | string | number | undefined)[])[],
): Html {
  const kind = (column: number): string => (column >= words.length ? 'figure' : 'words');
  const cell = (value: Html | string | number | undefined, column: number): Html =>
    html`<td class="${kind(column)}">${typeof value === 'number' ? value.toLocaleString('en-US') : value}</td>`;
  return html`<div class="scroll" tabindex="0" role="region" aria-label="${label}"><table>
<thead><tr>${[...words, ...figures].map((name, column) => html`<th scope="col" class="${kind(column)}">${name}</th>`)}</tr></thead>
<tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>`)}</tbody>
</table></div>`;
}
