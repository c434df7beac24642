import { plural } from './words.ts';

export interface FileRisk {
  file: string;
  /** From 0 to 1. */
  score: number;
  commits: number;
  fixes: number;
  authors: number;
  /** The share of its commits that an AI co-authored. Shown, and not scored. */
  aiShare: number;
}

export function isHighRisk({ score }: FileRisk): boolean {
  return score > 0.5;
}

export function describeRisk(risk: FileRisk): string {
  const history =
    risk.commits === 0
      ? 'no history'
      : `${risk.fixes} of ${plural(risk.commits, 'commit')} were fixes, ${plural(risk.authors, 'author')}, ${Math.round(risk.aiShare * 100)}% AI co-authored`;
  return `${isHighRisk(risk) ? 'HIGH RISK' : 'risk'} ${risk.score.toFixed(2)} (${history})`;
}
