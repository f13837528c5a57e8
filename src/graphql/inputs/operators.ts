import { Float, InputType } from 'type-graphql';
import type { Range, TextMatch } from '../../model/filter.js';
import { Optional, type TypeThunk } from '../decorators.js';
import { DateTimeScalar, DayScalar, SafeIntScalar } from '../scalars.js';

@InputType({ description: 'Tests on text, which all have to hold. Text is literal, and case is ignored.' })
export class StringFilter implements TextMatch {
  @Optional(() => String, 'Is this text.')
  eq?: string;

  @Optional(() => [String], 'Is one of these.')
  in?: string[];

  @Optional(() => String, 'Has this text in it.')
  contains?: string;

  @Optional(() => String, 'Starts with this text.')
  startsWith?: string;

  @Optional(() => String, 'Ends with this text.')
  endsWith?: string;
}

export function boundsOn<T>(type: TypeThunk): abstract new () => Range<T> {
  @InputType()
  abstract class Bounds {
    @Optional(type, 'Is above, or after, this.')
    gt?: T;

    @Optional(type, 'Is at least this.')
    gte?: T;

    @Optional(type, 'Is below, or before, this.')
    lt?: T;

    @Optional(type, 'Is at most this.')
    lte?: T;
  }
  return Bounds;
}

@InputType({ description: 'Tests on a whole number, which all have to hold.' })
export class IntFilter extends boundsOn<number>(() => SafeIntScalar) {
  @Optional(() => SafeIntScalar, 'Is this number.')
  override eq?: number;
}

@InputType({ description: 'Tests on a distance, which all have to hold.' })
export class DistanceFilter extends boundsOn<number>(() => Float) {
  @Optional(() => Float, 'Is this distance.')
  override eq?: number;
}

@InputType({ description: 'Tests on an instant, which all have to hold.' })
export class DateTimeFilter extends boundsOn<string>(() => DateTimeScalar) {}

@InputType({ description: "Tests on a date in the server's own zone, which all have to hold." })
export class DayFilter extends boundsOn<string>(() => DayScalar) {
  @Optional(() => DayScalar, 'Is this day.')
  override eq?: string;
}
