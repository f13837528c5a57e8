const MONEY = new Intl.NumberFormat('en', { minimumFractionDigits: 2 });

/** A Decimal is a string, which Intl formats without a detour through a float. */
export function money(decimal: string | null): string {
  return decimal === null ? '' : MONEY.format(decimal as `${number}`);
}

export function Problem({ error }: { error?: { message: string } }) {
  return error && <p role="alert">{error.message}</p>;
}
