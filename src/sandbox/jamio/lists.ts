import { invalid } from './errors.js';
import { TypeName } from './model.js';
import type { JamioDeviations } from './settings.js';

type ListForm = JamioDeviations['listForm'];

const ELEMENTS_TYPE = 'System.Collections.Generic.List`1[[System.Object, mscorlib]], mscorlib';

/** A list field's value is an ArrayValue. How the server writes that class is not documented. */
export function listJson(elements: unknown[], form: ListForm): unknown {
  if (form === 'bare') return elements;
  if (form === 'values') return { $type: TypeName.list, $values: elements };
  const Elements = form === 'nestedValues' ? { $type: ELEMENTS_TYPE, $values: elements } : elements;
  return { $type: TypeName.list, DefaultElement: null, Elements };
}

/** A list has to come in the form in which it is sent. */
export function readList(json: unknown, form: ListForm, slot: string): unknown[] {
  const wrapper = json as { $type?: unknown; $values?: unknown; Elements?: { $values?: unknown } };
  const isTyped = Object.keys(wrapper)[0] === '$type' && wrapper.$type === TypeName.list;
  const inner = { values: wrapper.$values, nestedValues: wrapper.Elements?.$values, elements: wrapper.Elements };
  const elements = form === 'bare' ? json : isTyped && inner[form ?? 'elements'];
  return Array.isArray(elements) ? elements : invalid(`${slot} must be a list`);
}
