import { bigint, customType, timestamp } from 'drizzle-orm/pg-core';

/** Postgres refuses a NUL, and in JSON half a surrogate pair. Reviewed files and model replies hold both. */
function storable(text: string): string {
  return text.replace(/\0|\p{Surrogate}/gu, '\ufffd');
}

export function storableJson(value: unknown): string {
  return JSON.stringify(value, (_key, field: unknown) => (typeof field === 'string' ? storable(field) : field));
}

/** Text that came from outside. */
export const anyText = customType<{ data: string }>({ dataType: () => 'text', toDriver: storable });

export const json = customType<{ data: unknown }>({ dataType: () => 'jsonb', toDriver: storableJson });

export const githubId = (name: string) => bigint(name, { mode: 'number' });

export const time = (name: string) => timestamp(name, { withTimezone: true });
