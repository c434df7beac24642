import type { Piece } from './dialect.ts';
import type { Node } from './node.ts';
import type { Source } from './source.ts';

/** Stands for an expression in the text of a string. */
export const HOLE = '\0';

export interface Template {
  text: string;
  holes: Node[];
}

export function templateOf(pieces: readonly Piece[]): Template {
  return {
    text: pieces.map((piece) => (typeof piece === 'string' ? piece.replaceAll(HOLE, ' ') : HOLE)).join(''),
    holes: pieces.filter((piece) => typeof piece !== 'string'),
  };
}

/** A string as it is written at `node`, if a fix can write it again without changing what it says. */
export function writtenTemplate(source: Source, node: Node): Template | undefined {
  let isExact = source.shapeOf(node).is === 'text';
  const expand = (piece: Piece): Piece[] => {
    const shape = typeof piece === 'string' ? undefined : source.shapeOf(piece);
    if (shape?.is !== 'text') return [piece];
    if (shape.isLossy || !shape.pieces.some((part) => typeof part === 'string' || /['"`]/.test(part.text)))
      isExact = false;
    return shape.pieces.flatMap(expand);
  };
  const template = templateOf(expand(node));
  return isExact && !template.text.includes('\\') ? template : undefined;
}
