export const MASK = '[redacted]';

const KEY_LABEL = '(?:[A-Z]{1,10} ){0,2}PRIVATE KEY(?: BLOCK)?-----';

// Wider than the secrets check: masking a harmless string costs nothing. Group 1 is kept.
const SECRET_SHAPES: readonly RegExp[] = [
  new RegExp(`()-----BEGIN ${KEY_LABEL}(?:[\\w+/=\\s\\\\"'+]|-(?!----))*(?:-----END ${KEY_LABEL})?`, 'g'),
  /()(?<![A-Za-z0-9])(?:gh[pousr]|github_pat)_[\w.-]{15,}[\w-]/g,
  /()(?<![A-Za-z0-9])(?:sk-|xox[a-z]-|xapp-|glpat-|[sr]k_(?:live|test)_|shp[a-z]{2}_|dckr_pat_|lin_api_)[\w-]{16,}/g,
  /()(?<![A-Za-z0-9])(?:npm|hf|gsk)_[A-Za-z0-9]{30,}/g,
  /()\b(?:(?:AKIA|ASIA)[A-Z0-9]{16}\b|AIza[\w-]{30,}|SG\.[\w-]{16,}\.[\w-]{16,})/g,
  /()\b(?:ya29\.[\w.-]{20,}|GOCSPX-[\w-]{20,}|v1\.[0-9a-f]{40}\b)/g,
  /(\baws_?(?:secret_?access_?key|session_?token)["']? *[=:] *["']?)[A-Za-z0-9+/=]{40,}/gi,
  /([A-Z0-9]_API_KEY=["']?)(?![$<{%[]|process\.|os\.)[^\s"'`]+/g,
  /()(?<![\w-])eyJ[\w-]{8,}\.[\w-]{8,}\.[\w-]{8,}/g,
  /(hooks\.slack\.com\/services\/)[\w/]+/g,
  /(:\/\/[^\s:/@]{0,100}:)[^\s/@]{1,200}(?=@)/g,
  /(\bbearer +)(?=[\w.~+/=-]{0,200}\d)[\w.~+/=-]{12,}/gi,
  /(\bauthorization["']?: *["']?(?:basic|bearer|token) +)[\w.~+/=-]{8,}/gi,
  /((?:API_?KEY|ACCESS_KEY|SECRET|TOKEN|PASSWORD)["']? *[=:] *["']?)(?!process\.|os\.)[\w+/=-]{8,}/g,
];

/** Masks the `known` secret values, and anything else that has the shape of a credential. */
export function redact(text: string, known: Iterable<string> = []): string {
  // A key of several lines leaves as many, so that what follows keeps its line numbers.
  const mask = (secret: string): string => MASK + secret.replace(/[^\n]+/g, '');
  let masked = text;
  for (const secret of known) if (secret) masked = masked.replaceAll(secret, mask);
  for (const shape of SECRET_SHAPES)
    masked = masked.replace(shape, (match, kept: string) => kept + mask(match.slice(kept.length)));
  return masked;
}
