import { LABEL_ROLES, type LabelRole, type TriageConfig } from '../../core/config/triage.ts';
import { type Facet, facetOfRole, meaningOf, sameName } from './label-names.ts';

export const FACETS: readonly Facet[] = ['type', 'security', 'priority', 'size'];

/** A repository's labels, by what each stands for. */
export class LabelSet {
  readonly #existing: string[];
  readonly #config: TriageConfig;
  readonly #usage: ReadonlyMap<string, number>;
  readonly #names = new Map<LabelRole, string | undefined>();

  /** `usage` counts how often people gave each label. Of two spellings, the more used one is chosen. */
  constructor(existing: readonly string[], config: TriageConfig, usage: ReadonlyMap<string, number> = new Map()) {
    this.#existing = [...existing];
    this.#config = config;
    this.#usage = usage;
    for (const role of LABEL_ROLES) this.#names.set(role, this.#choose(role));
  }

  /** The label to give for a role, if there may be one. */
  nameOf(role: LabelRole): string | undefined {
    return this.#names.get(role);
  }

  exists(label: string): boolean {
    return this.#existing.some((name) => sameName(name, label));
  }

  noteCreated(label: string): void {
    this.#existing.push(label);
  }

  meaningOf(label: string): ReturnType<typeof meaningOf> {
    const role = LABEL_ROLES.find((known) => sameName(this.#config.labels[known] || '', label));
    return role ? { facet: facetOfRole(role), role } : meaningOf(label);
  }

  /** The facets that none of `labels` has settled, and that have a label to give. */
  openFacets(labels: readonly string[]): Facet[] {
    const taken = new Set(labels.map((label) => this.meaningOf(label)?.facet));
    return FACETS.filter((facet) => !taken.has(facet) && this.rolesOf(facet).length > 0);
  }

  rolesOf(facet: Facet): LabelRole[] {
    return LABEL_ROLES.filter((role) => facetOfRole(role) === facet && this.nameOf(role));
  }

  /** Labels that the config names, and that neither exist nor may be created. */
  missing(): string[] {
    return LABEL_ROLES.flatMap((role) => (!this.nameOf(role) && this.#config.labels[role]) || []);
  }

  #choose(role: LabelRole): string | undefined {
    const { labels, 'create-labels': mayCreate } = this.#config;
    const named = labels[role];
    if (named === false) return undefined;
    const uses = (name: string): number => this.#usage.get(name) ?? 0;
    // Without history `kind/bug` is preferred, because somebody created it while `bug` is one of GitHub's defaults.
    const isScoped = (name: string): number => Number(/\w ?[:/] ?\w|^\w-/.test(name));
    const [found] = this.#existing
      .filter((name) => (named ? sameName(name, named) : this.meaningOf(name)?.role === role))
      .sort((a, b) => uses(b) - uses(a) || isScoped(b) - isScoped(a) || a.length - b.length);
    return found ?? (mayCreate ? (named ?? defaultName(role)) : undefined);
  }
}

function defaultName(role: LabelRole): string {
  const facet = facetOfRole(role);
  if (facet === 'priority' || facet === 'size') return `${facet}: ${role.replace('-size', '')}`;
  return role === 'feature' ? 'enhancement' : role;
}
