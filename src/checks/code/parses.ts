import { grammarOf } from './languages.ts';
import { Tree } from './syntax/tree.ts';

/**
 * Whether `text` parses as the kind of file that `path` names. True for a kind that has no parser here.
 * Give the text from `before` an edit, so that syntax which is too new for the parser does not count against it.
 */
export async function stillParses(path: string, text: string, before?: string): Promise<boolean> {
  const grammar = grammarOf(path);
  if (!grammar) return true;
  const errors = new Tree(grammar, text).errors().length;
  return errors === 0 || (before !== undefined && errors <= new Tree(grammar, before).errors().length);
}
