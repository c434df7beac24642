// Suggests a label for each facet, without a language model.
import { ISSUE_TYPES, type IssueType, LABEL_ROLES, type LabelRole } from '../../core/config/triage.ts';
import { plural } from '../../core/words.ts';
import { type Classifier, predict, softmax } from './classifier.ts';
import { readDeclarations } from './declared.ts';
import { declarationTerm } from './features.ts';
import { matchKeywords, securityKeyword } from './keywords.ts';
import type { Facet } from './label-names.ts';
import { clip, type IssueText } from './text.ts';
import type { TrainedClassifiers } from './training.ts';
import { idOf, type Vocabulary, vectorOf } from './vocabulary.ts';

export type Method = 'declared' | 'wording' | 'classifier' | 'model';

export interface Suggestion {
  role: LabelRole;
  /** From 0 to 1. Only the classifier's is a fitted probability. */
  confidence: number;
  method: Method;
  reason: string;
}

const DECLARED_CONFIDENCE = 0.9;
const SECURITY_CONFIDENCE = 0.85;

export function suggest(facet: Facet, text: IssueText, trained?: TrainedClassifiers): Suggestion | undefined {
  const issue = clip(text);
  const declared = readDeclarations(issue).get(facet);
  const untrained: Suggestion | undefined = declared
    ? { ...declared, confidence: DECLARED_CONFIDENCE, method: 'declared' }
    : fromKeywords(facet, issue);
  const classifier = trained?.classifiers[facet];
  if (!trained || !classifier) return untrained;
  // A classifier would force a role that it has never seen into one that it has.
  const isUnseen = untrained && untrained.confidence > 0.5 && !classifier.classes.includes(untrained.role);
  // Where authors have declared that role before, it knows how often the maintainers agreed.
  const isNewDeclaration = declared && idOf(trained.vocabulary, declarationTerm(declared.role)) === undefined;
  if (isUnseen || isNewDeclaration) return untrained;
  return fromClassifier(classifier, trained.vocabulary, issue) ?? (facet === 'security' ? untrained : undefined);
}

function fromKeywords(facet: Facet, issue: IssueText): Suggestion | undefined {
  const suggestion = (role: LabelRole, confidence: number, quotes: string[]): Suggestion => ({
    role,
    confidence,
    method: 'wording',
    reason: `it says ${quoted(quotes)}`,
  });
  if (facet === 'security') {
    const quote = securityKeyword(issue);
    return quote ? suggestion('security', SECURITY_CONFIDENCE, [quote]) : undefined;
  }
  if (facet !== 'type') return undefined;
  const { scores, matches } = matchKeywords(issue);
  const shares = softmax(ISSUE_TYPES.map((type) => scores[type]));
  const confidence = Math.max(...shares);
  const role = ISSUE_TYPES[shares.indexOf(confidence)] as IssueType;
  const quotes = matches.filter(({ type }) => type === role).map(({ quote }) => quote);
  return quotes.length > 0 ? suggestion(role, confidence, quotes) : undefined;
}

function fromClassifier(classifier: Classifier, vocabulary: Vocabulary, issue: IssueText): Suggestion | undefined {
  const { answer, probability, evidence } = predict(classifier, vocabulary, vectorOf(vocabulary, issue));
  const role = LABEL_ROLES.find((known) => known === answer);
  // If no word supports the answer, it is merely the commonest label and is not suggested.
  if (!role || evidence.length === 0) return undefined;
  const reason = `it is like others among ${plural(classifier.examples, 'issue')} labelled here, by words such as ${quoted(evidence)}`;
  return { role, confidence: probability, method: 'classifier', reason };
}

function quoted(words: readonly string[]): string {
  return [...new Set(words)].map((word) => `"${word}"`).join(', ');
}
