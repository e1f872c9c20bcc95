import type { Layout } from '../program.ts';
import { isConstant, splitCompound } from '../syntax/symbols.ts';
import type { Value } from '../value.ts';
import { ELEMENT_SIZE, sizeOf, Stem, tailOf, type Tail } from './stem.ts';

/** A simple variable. EXPOSE shares the cell. */
export interface Cell {
  value: Value | undefined;
}

export const newCell = (): Cell => ({ value: undefined });

/** Beyond this, slots are added as they are used, so that a call in a huge program stays cheap. */
const MAX_RESERVED_SLOTS = 1024;

/** The variables of a program or a PROCEDURE. Names are valid symbols in upper case. */
export class Variables {
  readonly cells: (Cell | undefined)[];
  readonly stems: (Stem | undefined)[];
  /** Those that the source does not mention, made by INTERPRET, VALUE or the host. */
  private otherCells: Map<string, Cell> | undefined = undefined;
  private otherStems: Map<string, Stem> | undefined = undefined;

  constructor(private readonly layout: Layout) {
    this.cells = new Array<Cell | undefined>(Math.min(layout.simple.size, MAX_RESERVED_SLOTS));
    this.stems = new Array<Stem | undefined>(Math.min(layout.stems.size, MAX_RESERVED_SLOTS));
  }

  cell(name: string): Cell {
    const slot = this.layout.simple.get(name);
    if (slot !== undefined) return (this.cells[slot] ??= newCell());
    let cell = this.otherCells?.get(name);
    if (!cell) (this.otherCells ??= new Map()).set(name, (cell = newCell()));
    return cell;
  }

  stem(name: string): Stem {
    const slot = this.layout.stems.get(name);
    if (slot !== undefined) return (this.stems[slot] ??= new Stem(name));
    let stem = this.otherStems?.get(name);
    if (!stem) (this.otherStems ??= new Map()).set(name, (stem = new Stem(name)));
    return stem;
  }

  private tail(parts: readonly string[]): Tail {
    return tailOf(parts.map((part) => (isConstant(part) ? part : (this.get(part) ?? part))).join('.'));
  }

  /** The name with its tail filled in, which is the value of a variable that has none. */
  derivedName(name: string): string {
    const compound = splitCompound(name);
    return compound ? `${compound.stem}${this.tail(compound.parts)}` : name;
  }

  get(name: string): Value | undefined {
    const compound = splitCompound(name);
    if (!compound) {
      const slot = this.layout.simple.get(name);
      return (slot === undefined ? this.otherCells?.get(name) : this.cells[slot])?.value;
    }
    const slot = this.layout.stems.get(compound.stem);
    const stem = slot === undefined ? this.otherStems?.get(compound.stem) : this.stems[slot];
    return compound.parts.length === 0 ? stem?.initial : stem?.get(this.tail(compound.parts));
  }

  /** Undefined drops the variable. */
  set(name: string, value: Value | undefined): void {
    const compound = splitCompound(name);
    if (!compound) this.cell(name).value = value;
    else if (compound.parts.length === 0) this.stem(name).reset(value);
    else this.stem(compound.stem).set(this.tail(compound.parts), value);
  }

  expose(name: string, from: Variables): void {
    const period = name.indexOf('.');
    if (period < 0) {
      const slot = this.layout.simple.get(name);
      if (slot === undefined) (this.otherCells ??= new Map()).set(name, from.cell(name));
      else this.cells[slot] = from.cells[slot] ??= newCell();
    } else if (period === name.length - 1) {
      const slot = this.layout.stems.get(name);
      if (slot === undefined) (this.otherStems ??= new Map()).set(name, from.stem(name));
      else this.stems[slot] = from.stems[slot] ??= new Stem(name);
    } else {
      const stem = name.slice(0, period + 1);
      this.stem(stem).expose(this.tail(name.slice(period + 1).split('.')), from.stem(stem));
    }
  }

  /** Roughly the memory in use, leaving out what is shared with the caller's variables. */
  bytes(outer: Variables | undefined): number {
    const ofCell = (cell?: Cell, shared?: Cell): number =>
      cell && cell !== shared ? ELEMENT_SIZE + sizeOf(cell.value) : 8;
    const ofStem = (stem?: Stem, shared?: Stem): number =>
      stem && stem !== shared ? 4 * ELEMENT_SIZE + stem.bytes + sizeOf(stem.initial) : 8;
    let total = 0;
    for (let i = 0; i < this.cells.length; i++) total += ofCell(this.cells[i], outer?.cells[i]);
    for (let i = 0; i < this.stems.length; i++) total += ofStem(this.stems[i], outer?.stems[i]);
    for (const [name, cell] of this.otherCells ?? [])
      total += name.length + 2 * ELEMENT_SIZE + ofCell(cell, outer?.otherCells?.get(name));
    for (const [name, stem] of this.otherStems ?? [])
      total += name.length + 2 * ELEMENT_SIZE + ofStem(stem, outer?.otherStems?.get(name));
    return total;
  }
}
