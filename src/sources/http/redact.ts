/** Cutting out a shorter one would garble ordinary words. */
const SHORTEST_SECRET = 6;

const unicodeEscape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0').toUpperCase()}`;
const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);
const inForm = (text: string): string => new URLSearchParams({ s: text }).toString().slice(2);

/** The ways in which a server may echo what it was sent. */
const SPELLINGS: ((secret: string) => string)[] = [
  (secret) => secret,
  inJson,
  (secret) => inJson(secret).replace(/[^\0-\x7e]/g, unicodeEscape),
  // .NET also escapes what is special in HTML.
  (secret) =>
    secret.replace(/[^\0-\x7e]|["&'+<>`]|([^])/g, (unit, plain) => (plain ? inJson(unit) : unicodeEscape(unit))),
  inForm,
  (secret) => encodeURIComponent(Buffer.from(secret).toString()),
];

export function redact(text: string, secrets: readonly string[]): string {
  const spellings = secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET && secret.length <= text.length)
    .flatMap((secret) => SPELLINGS.map((spell) => spell(secret)))
    .flatMap((spelling) => [spelling, spelling.replace(/%\w\w|\\u\w{4}/g, (escape) => escape.toLowerCase())]);
  return [...new Set(spellings)]
    .sort((a, b) => b.length - a.length)
    .reduce((rest, spelling) => rest.replaceAll(spelling, '[secret]'), text);
}
