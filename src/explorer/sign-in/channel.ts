/** Carries the outcome of a browser sign-in from its window to the explorer. A sign-in page may cut off `opener`. */
export const CHANNEL = 'ecm-gateway sign-in';
