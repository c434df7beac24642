import { html } from 'hono/html';
import type { FindingsOfDay } from '../../core/overview.ts';
import { plural } from '../../core/words.ts';
import { dataTable, type Html } from './page.ts';

const SERIES = [
  ['high', 'Critical or high'],
  ['medium', 'Medium'],
  ['low', 'Low'],
] as const;

const HEIGHT = 100;

/** Stacked bars. The labels are HTML, so that they keep their size when the bars stretch. */
export function findingsChart(days: readonly FindingsOfDay[]): Html {
  const totals = days.map(({ high, medium, low }) => high + medium + low);
  const most = Math.max(...totals);
  if (most <= 0) return html`<p class="muted">No findings in the last ${days.length} days.</p>`;

  const bars = days.flatMap((day, index) => {
    let top = HEIGHT;
    return SERIES.filter(([key]) => day[key] > 0).map(([key, label]) => {
      const height = (day[key] / most) * HEIGHT;
      top -= height;
      return html`<rect class="${key}" x="${index + 0.1}" width="0.8" y="${top.toFixed(2)}" height="${height.toFixed(2)}"><title>${day.day}: ${day[key]} ${label.toLowerCase()}</title></rect>`;
    });
  });
  const summary = `${plural(
    totals.reduce((sum, total) => sum + total),
    'finding',
  )} in ${days.length} days, at most ${most} on one day`;
  const rows = days.toReversed().map(({ day, high, medium, low }) => [day, high, medium, low]);
  return html`<figure>
<figcaption class="spread"><span class="muted">${most} a day</span><span>${SERIES.map(([key, label]) => html`<span class="key"><span class="${key}" aria-hidden="true">■</span> ${label}</span> `)}</span></figcaption>
<svg viewBox="0 0 ${days.length} ${HEIGHT}" preserveAspectRatio="none" role="img" aria-label="${summary}">${bars}</svg>
<div class="spread muted"><span>${days[0]?.day}</span><span>${days.at(-1)?.day}</span></div>
</figure>
<details><summary>As a table</summary>${dataTable(
    'Findings by day',
    ['Day'],
    SERIES.map(([, label]) => label),
    rows,
  )}</details>`;
}
