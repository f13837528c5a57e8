type Path = (string | number)[];

/** The first place where a result departs from the truth. A null is excused only by an error at or below it. */
export function differenceOf(truth: unknown, { data = null, errors = [] }: any) {
  const isExcused = (path: Path) => errors.some((error: any) => path.every((key, at) => error.path?.[at] === key));

  function compare(expected: any, actual: any, path: Path): string | undefined {
    if (actual === expected || (actual === null && isExcused(path))) return undefined;
    if (!isObject(expected) || !isObject(actual) || expected.length !== actual.length) {
      return `${path.join('.')} is ${describe(actual)}, but should be ${describe(expected)}`;
    }
    for (const key of Array.isArray(expected) ? expected.keys() : Object.keys(expected)) {
      const difference = compare(expected[key], actual[key], [...path, key]);
      if (difference) return difference;
    }
  }

  return compare(truth, data, []);
}

function isObject(value: unknown) {
  return typeof value === 'object' && value !== null;
}

function describe(value: unknown) {
  return Array.isArray(value) ? `a list of ${value.length}` : JSON.stringify(value);
}
