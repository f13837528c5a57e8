import { refuse } from './syntax.js';

/** Tests whole texts against a pattern with `*`, `?` and `[a-z]`, without regard to case. */
export function wildcardTest(pattern: string): (text: string) => boolean {
  // Matching the stretches between stars one after another avoids a regular expression's backtracking.
  const sources = ['^'];
  for (const [token] of pattern.matchAll(/\[[^\]]+\]|./gsu)) {
    if (token === '*') sources.push('');
    else sources.push(`${sources.pop()}${sourceOf(token)}`);
  }
  const stretches = sources.map((source, index) => compile(index === sources.length - 1 ? `${source}$` : source));
  return (text) => {
    let position = 0;
    return stretches.every((stretch) => {
      stretch.lastIndex = position;
      const found = stretch.test(text);
      position = stretch.lastIndex;
      return found;
    });
  };
}

function sourceOf(token: string): string {
  if (token === '?') return '.';
  const isSet = token.startsWith('[') && token.length > 1;
  return isSet ? `[${token.slice(1, -1).replace(/[\\^[]/g, '\\$&')}]` : token.replace(/[\\^$.+()[\]{}|]/, '\\$&');
}

function compile(source: string): RegExp {
  try {
    return new RegExp(source, 'gisu');
  } catch {
    return refuse('a range in brackets runs backwards');
  }
}
