/** A place in a script where a download is run as code, as in `curl URL | sh`. */
export interface PipeToShell {
  index: number;
  /** From the first command to the last, without the arguments that follow a piped interpreter. */
  text: string;
  /** False if the shell has other arguments, which may name a script that reads the download as data. */
  isCertain: boolean;
}

const DOWNLOAD = String.raw`\b(?:curl|wget|iwr|irm|Invoke-WebRequest|Invoke-RestMethod)\b`;
const SHELL = '(?:ba|z|da|k)?sh';
const PIPE = String.raw`[^\n;]{0,501}?(?<!\|)\|\s*(?:sudo\s+(?:-\S+\s+)*)?(?:\w+=\S*\s+)*`;
const PIPED_SHELL = String.raw`(?:/[\w/]{1,20}/)?(?:env )?${SHELL}`;
const INTERPRETER = String.raw`python[\d.]{0,4}|node|perl|ruby|iex|Invoke-Expression|pwsh`;
const READS_STDIN = String.raw`(?=\s{0,8}(?:$|[;&|)"'>\n]|\d>|-s\b|-[eux]{1,3}\s{0,8}$|-(?:\s|$)))`;
const FORMS = [
  String.raw`${DOWNLOAD}${PIPE}(?:(?:${PIPED_SHELL}|${INTERPRETER})${READS_STDIN}|(${PIPED_SHELL})\b(?!\s+-c))`,
  String.raw`(?:\b${SHELL}|\bsource|(?:^|\s)\.)\s+<\(\s*${DOWNLOAD}[^)]{0,501}`,
  String.raw`(?:\b${SHELL}\s+-\w{0,3}c|\beval)\s+["']?(?:\$\(|\x60)\s*${DOWNLOAD}[^)]{0,501}`,
  String.raw`\b(?:iex|Invoke-Expression) *\(+(?:${DOWNLOAD}|New-Object [\w.]{0,20}WebClient)`,
];
// The lookahead lets matches overlap, so one that a caller rejects does not hide the next.
const PIPE_TO_SHELL = new RegExp(`(?=(${FORMS.join('|')}))`, 'gi');

/** Every place where `script` runs a download. Join continued lines first. */
export function findPipesToShell(script: string): PipeToShell[] {
  return [...script.matchAll(PIPE_TO_SHELL)].map(({ index, 1: text = '', 2: shellWithArguments }) => ({
    index,
    text,
    isCertain: !shellWithArguments,
  }));
}

/** Whether `script` certainly runs a download, outside the text that it only prints or searches for. */
export function runsDownload(script: string): boolean {
  const commands = script
    .replaceAll('\\\n', ' ')
    .replace(/\b(?:echo|printf|grep)(?: +-\w+)* +(?:'[^']*'|"[^"$`]*")(?!\s*\|)/g, '');
  return findPipesToShell(commands).some(({ isCertain }) => isCertain);
}
