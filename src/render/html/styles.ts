/** The one style sheet. The content security policy allows it by its hash, and nothing else. */
export const STYLES = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f6f7f9; --line: #d3d8df; --text: #1c2128; --muted: #57606a; --link: #0b5cc4;
  --good: #17733a; --bad: #c4202b; --warn: #8a5a00; --worst: #8f2bb3; --mark: #fff3c4;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #0f1319; --panel: #181e27; --line: #333c48; --text: #e4e9ef; --muted: #9aa5b1; --link: #6cb2ff;
    --good: #56d07a; --bad: #ff8580; --warn: #e6b450; --worst: #d9a0ff; --mark: #3a3112;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 1rem/1.5 system-ui, sans-serif; }
header, main { max-width: 60rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere; }
header { color: var(--muted); font-weight: 600; border-bottom: 1px solid var(--line); }
h1 { font-size: 1.6rem; line-height: 1.25; margin: .75rem 0 .5rem; }
h2 { font-size: 1.2rem; margin: 2rem 0 .75rem; }
h3 { font-size: 1rem; margin: 0; }
a { color: var(--link); }
:focus-visible { outline: 3px solid var(--link); outline-offset: 2px; }
code, pre { font: .875rem/1.5 ui-monospace, monospace; }
.muted { color: var(--muted); }
.panel { background: var(--panel); border: 1px solid var(--line); border-radius: .5rem; padding: 1rem; margin: 1rem 0; }
.panel p { margin: .5rem 0 0; }
.pass { color: var(--good); }
.fail, .high { color: var(--bad); }
.blocked, .incomplete, .medium { color: var(--warn); }
.critical { color: var(--worst); }
.low { color: var(--link); }
.reason { border-left: 3px solid var(--muted); padding-left: .75rem; }
pre { margin: .75rem 0 0; padding: .5rem 0; overflow-x: auto; background: var(--page); border: 1px solid var(--line); border-radius: .375rem; tab-size: 4; }
pre code { display: block; min-width: max-content; }
pre code > * { display: block; padding-right: 1rem; }
mark { background: var(--mark); color: inherit; }
.number { display: inline-block; width: 3.5rem; padding-right: 1rem; text-align: right; color: var(--muted); user-select: none; }
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; overflow-wrap: normal; }
th, td { padding: .4rem .6rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
th { white-space: nowrap; }
td > code { white-space: nowrap; }
td.words { min-width: 9rem; }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
details { margin: 1rem 0; }
summary { cursor: pointer; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(8rem, 1fr)); gap: .75rem; margin: 0; }
dl .panel { margin: 0; }
dd { margin: 0; font-size: 1.6rem; font-weight: 600; }
figure { margin: 0; }
svg { display: block; width: 100%; height: 10rem; fill: currentColor; border-top: 1px dashed var(--line); border-bottom: 1px solid var(--muted); }
.spread { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: start; gap: .25rem 1rem; }
.key { white-space: nowrap; margin-left: .5rem; }
label { display: block; margin: 0 0 1rem; }
input:not([type=checkbox]) { display: block; width: 100%; }
input, button { font: inherit; color: inherit; padding: .5rem .75rem; border: 1px solid var(--muted); border-radius: .375rem; background: var(--page); }
button { cursor: pointer; white-space: nowrap; }
button.primary { background: var(--link); border-color: var(--link); color: var(--page); font-weight: 600; }
`;
