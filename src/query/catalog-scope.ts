import type { Catalog, CatalogPart } from '../model/catalog.js';
import { allOf, leaf, negate, type Condition } from '../model/condition.js';
import { NativeTest } from '../model/filter.js';
import { sameName } from '../model/names.js';
import type { AskedTest } from './filter.js';

/** A part's own rows, less those that an earlier part of the same source brings already. */
export function catalogScope(part: CatalogPart, { parts }: Catalog, sourceKind: string): Condition<AskedTest> {
  const rowsOf = ({ template, syntax }: CatalogPart): Condition<AskedTest> =>
    allOf<AskedTest>([
      template === undefined || leaf({ kind: 'template', name: template }),
      syntax === undefined || leaf(new NativeTest(sourceKind, { syntax })),
    ]);
  const mayOverlap = (other: CatalogPart): boolean =>
    other.sourceId === part.sourceId &&
    other.resourceType === part.resourceType &&
    other.catalog === part.catalog &&
    (!other.template || !part.template || sameName(other.template, part.template));
  const earlier = parts.slice(0, parts.indexOf(part)).filter(mayOverlap);
  return allOf([rowsOf(part), ...earlier.map((other) => negate(rowsOf(other)))]);
}
