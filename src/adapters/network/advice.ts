/** What Node and the TLS libraries under git say, and what to do about it. The first match counts. */
const ADVICE: [RegExp, string][] = [
  [/(?:status|response|code|error:|\() ?407\b/, 'Check the user and password in HTTPS_PROXY or HTTP_PROXY.'],
  [/altnames|subject name|certificate name mismatch/i, 'The certificate is for another host.'],
  [/certificate (?:has expired|is not yet valid)/i, "Renew the certificate, or set this host's clock."],
  [
    /self.signed|issuer certificate|verify the first certificate|certificate (?:verification failed|problem)/i,
    "For a private CA, set NODE_EXTRA_CA_CERTS to the CA's file.",
  ],
];

/** Adds the next step to the message of a failed connection, if its cause is a proxy or a certificate. */
export function withAdvice(message: string, isProxied: boolean): string {
  const advice = ADVICE.find(([symptom]) => symptom.test(message))?.[1];
  const next = advice ?? (isProxied ? 'Check HTTPS_PROXY, HTTP_PROXY and NO_PROXY.' : undefined);
  return next ? `${message.replace(/\.$/, '')}. ${next}` : message;
}
