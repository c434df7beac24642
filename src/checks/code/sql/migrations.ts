const MIGRATION =
  /(?:^|\/)(?:[\w-]*migrations?|migrate|alembic\/versions|flyway|drizzle|changelogs?)\/|(?:^|\/)V\d[\d._]*__[^/]+\.sql$|\.(?:up|down)\.sql$/i;

export function isMigrationPath(path: string): boolean {
  return MIGRATION.test(path);
}

/** A migration that runs once, in an order that its name or its folder's name gives. */
export function isVersionedMigration(path: string): boolean {
  return (
    isMigrationPath(path) &&
    /(?:^|\/)(?:(?:V?\d+|[\da-f]{12})[\w.-]*(?:\/(?:migration|up))?)\.(?:sql|py|[cm]?[jt]s|go|rb)$/i.test(path)
  );
}

export function isUndoPath(path: string): boolean {
  return /(?:^|[/._-])(?:down|rollback|revert|undo)(?:\.sql$|\/)|(?:^|\/)U\d[\d._]*__/i.test(path);
}
