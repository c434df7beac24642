const VARIABLE = /^["']?(?:[$%<[{]|process\.env|os\.environ)|\$\{|\{\{|#\{|\.\.\./;
const FILLER = /x{6}|X{6}|\*{3}|0{12}|EXAMPLE|example|[Pp]laceholder|PLACEHOLDER|REDACTED|redacted/;
const STAND_IN_WORDS =
  /^(?:[\W_\d]|my|your|the|some|super|db|app|api|auth|access|bot|slack|xox[a-z]|npm|pass|word|wd|pwd?|secret|token|key|here|goes|change|me|it|user|name|admin|root|test|ing|dummy|fake|mock|sample|demo|guest|foo|bar|baz|postgres|mysql|mongo|abc|def)+$/i;
const LONGEST_STAND_IN = 48;

/** Whether a value stands where a secret would, as in docs and templates. */
export function isPlaceholder(value: string): boolean {
  // The base64 of a real key can hold a run of one letter, so it is never a placeholder.
  if (value.startsWith('-----BEGIN')) return false;
  if (VARIABLE.test(value) || FILLER.test(value)) return true;
  return value.length <= LONGEST_STAND_IN && STAND_IN_WORDS.test(value);
}

/** Hosts that nobody else can reach: loopback, a container's name, and the domains reserved for examples. */
export function isThrowawayHost(host: string): boolean {
  return /^(?:127\.|0\.0\.0\.0$|\[|[\w-]+$)|(?:^|\.)(?:example\.(?:com|org|net)|localhost|test|invalid|example)$|^host\.docker\.internal$/i.test(
    host,
  );
}
