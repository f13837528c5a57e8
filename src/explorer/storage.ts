import type { Storage } from '@graphiql/toolkit';

const THEME = 'graphiql:theme';

/** Nothing typed outlives the page: headers hold credentials, and so can an operation or its variables. */
export const themeOnlyStorage: Storage = {
  getItem: (key) => (key === THEME ? localStorage.getItem(key) : null),
  setItem(key, value) {
    if (key === THEME) localStorage.setItem(key, value);
  },
  removeItem: (key) => localStorage.removeItem(key),
  clear: () => localStorage.removeItem(THEME),
  get length() {
    return THEME in localStorage ? 1 : 0;
  },
};
