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
label { display: block; margin: 0 0 1rem; }
input:not([type=checkbox]) { display: block; width: 100%; }
input, button { font: inherit; color: inherit; padding: .5rem .75rem; border: 1px solid var(--muted); border-radius: .375rem; background: var(--page); }
button { cursor: pointer; white-space: nowrap; }
button.primary { background: var(--link); border-color: var(--link); color: var(--page); font-weight: 600; }
`;
