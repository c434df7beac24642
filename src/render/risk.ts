import type { FileRisk } from '../core/report.ts';
import { plural } from '../core/words.ts';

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
