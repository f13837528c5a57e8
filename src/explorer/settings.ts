export interface SourceInfo {
  id: string;
  capabilities: string[];
}

/** What the gateway writes into the page. */
interface Settings {
  examples: string[];
  headers: Record<string, string>;
  sources: SourceInfo[];
  hasClients: boolean;
  /** How the gateway's download links begin. */
  filesUrl: string;
}

export const settings = JSON.parse(elementById('settings').textContent) as Settings;

export function elementById(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`The page has no #${id}.`);
  return element;
}
