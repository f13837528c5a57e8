import type { Entry } from '../model.js';
import type { Json } from '../wire/odata.js';
import { placesIn } from './full-text.js';
import type { Query } from './syntax.js';

const CHARACTERS_AROUND = 40;

/** The hits in a document's pages, and then in its file, which count as on page 0. */
export function contextHits({ pages, file }: Entry, query: Query): Json[] {
  const texts = [
    ...pages.map(({ text }, index) => ({ text, hitType: 'PageContent', pageNumber: index + 1 })),
    { text: file?.text, hitType: 'Edoc', pageNumber: 0 },
  ];
  const hits = texts.flatMap(({ text = '', ...where }) =>
    placesIn(text, query).map(({ start, end }) => {
      const pageOffset = Math.max(start - CHARACTERS_AROUND, 0);
      return {
        ...where,
        pageOffset,
        context: text.slice(pageOffset, end + CHARACTERS_AROUND),
        highlight1Offset: start - pageOffset,
        highlight1Length: end - start,
      };
    }),
  );
  const unused = { isAnnotationHit: false, annotationId: 0, highlight2Offset: 0, highlight2Length: 0, fieldName: '' };
  return hits.map((hit, index) => ({ ...hit, ...unused, hitNumber: index + 1 }));
}
