import { compileFormulaSet, type FormulaSet, type FormulaSetting } from '../expressions/index.js';
import { sameName } from '../model/names.js';

/** The configuration's formulas, by source and template. */
export class Formulas {
  private readonly sets: { sourceId: string; template: string; set: FormulaSet }[] = [];

  /** Throws on bad syntax, an unknown function or a cycle. */
  add(sourceId: string, template: string, formulas: Record<string, FormulaSetting>): void {
    this.sets.push({ sourceId, template, set: compileFormulaSet(formulas) });
  }

  of(sourceId: string, template: string | null | undefined): FormulaSet | undefined {
    return this.sets.find((one) => one.sourceId === sourceId && sameName(one.template, template ?? ''))?.set;
  }

  /** The fields that a template's formulas read or fill. */
  namesUsedBy(sourceId: string, template: string | null | undefined): string[] {
    const set = this.of(sourceId, template);
    return set ? [...set.inputNames, ...set.targets] : [];
  }

  namesUsedIn(sourceId: string): string[] {
    return [...new Set(this.sets.flatMap(({ template }) => this.namesUsedBy(sourceId, template)))];
  }
}
