/** Latin letters that do not come apart into a base and an accent. */
const SPELT_OUT: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
};
const WORD = /[A-Z]+s(?![a-z])|[A-Z]+\d*(?![a-z])|[A-Z]?[a-z\d]+/g;

/** `Due Date` as `dueDate`, and `1st approver` as `_1stApprover`. Undefined when letters of the name would be lost. */
export function camelCase(name: string): string | undefined {
  const plain = name
    .normalize('NFKD')
    .replace(/\p{M}|['’]/gu, '')
    .replace(/\P{ASCII}/gu, (letter) => SPELT_OUT[letter.toLowerCase()] ?? letter);
  const [first, ...others] = wordsOf(plain).map((word) => word.toLowerCase());
  if (first === undefined || /(?!\p{ASCII})[\p{L}\p{N}]/u.test(plain)) return undefined;
  return noDigitFirst(first + others.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join(''));
}

/** A field's name as an enum's value: `dueDate` as `DUE_DATE`. */
export function constantCase(field: string): string {
  return noDigitFirst(wordsOf(field).join('_').toUpperCase()) || field;
}

function wordsOf(name: string): string[] {
  return name.match(WORD) ?? [];
}

function noDigitFirst(name: string): string {
  return name.replace(/^\d/, '_$&');
}
