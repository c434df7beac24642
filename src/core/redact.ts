export const MASK = '[redacted]';

const KEY_LABEL = '(?:[A-Z]{1,10} ){0,2}PRIVATE KEY(?: BLOCK)?-----';

// Wider than the secrets check: masking a harmless string costs nothing. Group 1 is kept.
const SECRET_SHAPES: readonly RegExp[] = [
  new RegExp(`()-----BEGIN ${KEY_LABEL}[\\s\\S]*?(?:-----END ${KEY_LABEL}|$)`, 'g'),
  /()(?<![A-Za-z0-9])(?:gh[pousr]|github_pat)_[\w.-]{15,}[\w-]/g,
  /()(?<![A-Za-z0-9])(?:sk-|xox[a-z]-|xapp-|glpat-|[sr]k_(?:live|test)_|shp[a-z]{2}_|dckr_pat_|lin_api_)[\w-]{16,}/g,
  /()(?<![A-Za-z0-9])(?:npm|hf|gsk)_[A-Za-z0-9]{30,}/g,
  /()\b(?:(?:AKIA|ASIA)[A-Z0-9]{16}\b|AIza[\w-]{30,}|SG\.[\w-]{16,}\.[\w-]{16,})/g,
  /()(?<![\w-])eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]{8,}/g,
  /(hooks\.slack\.com\/services\/)[\w/]+/g,
  /(:\/\/[^\s:/@]{0,100}:)[^\s/@]{1,200}(?=@)/g,
  /(\bbearer +)(?=[\w.~+/=-]{0,200}\d)[\w.~+/=-]{12,}/gi,
  /(\bauthorization["']?: *["']?(?:basic|bearer|token) +)[\w.~+/=-]{8,}/gi,
  /((?:API_?KEY|ACCESS_KEY|SECRET|TOKEN|PASSWORD)["']? *[=:] *["']?)(?!process\.|os\.)[\w+/=-]{8,}/g,
];

/** Masks the `known` secret values, and anything else that has the shape of a credential. */
export function redact(text: string, known: Iterable<string> = []): string {
  let masked = text;
  for (const secret of known) if (secret) masked = masked.replaceAll(secret, MASK);
  for (const shape of SECRET_SHAPES) masked = masked.replace(shape, `$1${MASK}`);
  return masked;
}
