import { isUtf8 } from 'node:buffer';
import { decodeText } from '../../../core/text.ts';

// A literal that is left open ends with its line, so one stray quote cannot swallow the file.
const SPLICE = String.raw`\\[ \t]*\n`;
const COMMENT = String.raw`//(?:[^\n\\]+|${SPLICE}|\\)*|/\*[^]*?(?:\*/|$)`;
const QUOTED = String.raw`"(?:[^"\\\n]+|\\[^])*"?|'(?:[^'\\\n]+|\\[^])*'?`;
const DIRECTIVE = String.raw`#(?:[^\n\\/"']+|${SPLICE}|${COMMENT}|${QUOTED}|[\\/])*`;
const TOKEN = [
  String.raw`(?:u8|[uUL])?(?:R"([^\s()\\]{0,16})\([^]*?(?:\)\1"|$)|${QUOTED})`,
  String.raw`[A-Za-z_$][\w$]*|\d(?:[\w.]|'\w)*`,
  String.raw`->|::|##|\+\+|--|&&|\|\||\.\.\.|<<=?|>>=?|[-+*/%&|^!=<>]=|\S`,
].join('|');

const IN_SOURCE = new RegExp(String.raw`\n|${SPLICE}|${COMMENT}|${DIRECTIVE}|${TOKEN}`, 'g');
const IN_DIRECTIVE = new RegExp(`${SPLICE}|${COMMENT}|${TOKEN}`, 'g');

/** Tokens as parallel lists. An object for each would keep the garbage collector busy. */
export interface Tokens {
  words: string[];
  lines: number[];
}

const GBK = new TextDecoder('gb18030', { fatal: true });

/**
 * The second byte of a GBK character can be a backslash, which would escape a quote or join two lines. Each line
 * is decoded by itself, as one stray byte is common in a log and must not spoil the rest.
 */
export function decodeSource(bytes: Uint8Array): string {
  const { text, encoding } = decodeText(bytes);
  if (encoding !== 'latin1') return text;
  return text.replace(/[\x80-\xff].*/g, (rest) => {
    const raw = Buffer.from(rest, 'latin1');
    try {
      return isUtf8(raw) ? raw.toString() : GBK.decode(raw);
    } catch {
      return rest;
    }
  });
}

/** A whole directive, and the index of the token after it. */
export interface Directive {
  text: string;
  index: number;
}

/** C++ tokens without comments, and apart from them the directives that can change which tokens count. */
export function tokenize(source: string, pattern = IN_SOURCE): Tokens & { directives: Directive[] } {
  const words: string[] = source.match(pattern) ?? [];
  const lines = new Array<number>(words.length);
  const directives: Directive[] = [];
  let count = 0;
  let line = 1;
  for (let index = 0; index < words.length; index++) {
    const word = words[index] as string;
    const first = word[0];
    if (first === '\n') {
      line++;
      continue;
    }
    const isComment = first === '/' && (word[1] === '/' || word[1] === '*');
    if (first === '#' && pattern === IN_SOURCE) {
      if (!/^#\s*(?:include|pragma)/.test(word)) directives.push({ text: word, index: count });
    } else if (first !== '\\' && !isComment) {
      words[count] = word;
      lines[count++] = line;
    }
    if (word.length > 1 && !isName(word)) {
      for (let at = word.indexOf('\n'); at !== -1; at = word.indexOf('\n', at + 1)) line++;
    }
  }
  words.length = count;
  lines.length = count;
  return { words, lines, directives };
}

/** The words of a directive, after its `#`. */
export function directiveWords(directive: string): string[] {
  return tokenize(directive.slice(1), IN_DIRECTIVE).words;
}

export function isName(text: string): boolean {
  return isWordCharacter(text.charCodeAt(0), false) && isWordCharacter(text.charCodeAt(text.length - 1), true);
}

function isWordCharacter(code: number, allowsDigit: boolean): boolean {
  const isLetter = (code >= 0x61 && code <= 0x7a) || (code >= 0x41 && code <= 0x5a);
  return isLetter || code === 0x5f || (allowsDigit && code >= 0x30 && code <= 0x39);
}
