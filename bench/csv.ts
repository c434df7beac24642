import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';

export function readCsv(path: string): Record<string, string>[] {
  return parse(readFileSync(path), { columns: true, bom: true, relax_column_count: true });
}

export const percent = (part: number, whole: number) => `${((100 * part) / whole).toFixed(1)}%`;
