// Labels, and the instructions that span clauses: IF, SELECT and DO.
import { expression } from './expressions.ts';
import { seesAssignment, simpleInstruction } from './instructions.ts';
import { syntaxError, tokenize } from './lexer.ts';
import { loopHeader } from './loops.ts';
import { Reader } from './reader.ts';
import type { Action, Instruction, Loop, Mark, Tree } from './tree.ts';

const STRAY_KEYWORDS = new Map<string, readonly [code: number, subcode: number, missing: string]>([
  ['THEN', [8, 1, 'IF or WHEN']],
  ['ELSE', [8, 2, 'THEN']],
  ['WHEN', [9, 1, 'SELECT']],
  ['OTHERWISE', [9, 2, 'SELECT']],
  ['END', [10, 1, 'DO or SELECT']],
]);

export function parse(source: string, firstLine: number): Tree {
  const reader = new Reader(tokenize(source, firstLine));
  const labels = new Map<string, Mark>();
  const loops: Loop[] = [];
  const output: Instruction[] = [];
  let marks = 0;

  const emit = (action: Action, line = reader.peek().line): void => void output.push({ ...action, line });
  const seesLabel = (): boolean => reader.sees('symbol', 'string') && reader.peek(1).kind === ':';
  const keyword = <Word extends string>(...words: Word[]): Word | undefined =>
    seesAssignment(reader) ? undefined : reader.keyword(...words);

  function skipNullClauses(): void {
    while (reader.accept('end') || seesLabel()) {
      if (!seesLabel()) continue;
      const { text } = reader.next();
      reader.next();
      if (labels.has(text)) continue;
      labels.set(text, marks);
      emit({ kind: 'label', mark: marks++ });
    }
  }

  function branch(after: 'THEN' | 'ELSE'): void {
    skipNullClauses();
    const then = after === 'THEN';
    if (reader.sees('eof')) throw reader.error(14, then ? 3 : 4, `${after} needs an instruction after it`);
    if (keyword('END')) throw reader.error(10, then ? 5 : 6, `${after} needs an instruction before END`);
    reader.nested(instruction);
  }

  /** The test and its THEN branch. Gives the mark to which a false test jumps. */
  function conditional(word: 'IF' | 'WHEN'): Mark {
    const mark = marks++;
    const { line } = reader.peek();
    emit({ kind: 'unless', keyword: word, test: expression(reader, ['THEN']), mark }, line);
    skipNullClauses();
    if (!reader.keyword('THEN')) throw reader.expected(18, word === 'IF' ? 1 : 2, 'THEN');
    branch('THEN');
    return mark;
  }

  function ifInstruction(): void {
    const end = marks++;
    // A chain of ELSE IF is read in a loop, so that its length does not count as nesting.
    for (;;) {
      const mark = conditional('IF');
      while (reader.accept('end'));
      const hasElse = !seesLabel() && keyword('ELSE');
      if (hasElse) emit({ kind: 'jump', mark: end });
      emit({ kind: 'mark', mark });
      if (!hasElse) break;
      skipNullClauses();
      if (keyword('IF')) continue;
      branch('ELSE');
      break;
    }
    emit({ kind: 'mark', mark: end });
  }

  function instructionsToEnd(opener: 'DO' | 'SELECT', line: number): void {
    for (skipNullClauses(); !keyword('END'); skipNullClauses()) {
      if (reader.sees('eof')) throw syntaxError(14, opener === 'DO' ? 1 : 2, `this ${opener} has no END`, line);
      reader.nested(instruction);
    }
  }

  function selectInstruction(line: number): void {
    reader.endClause();
    const end = marks++;
    skipNullClauses();
    if (!keyword('WHEN')) throw reader.expected(reader.sees('eof') ? 14 : 7, reader.sees('eof') ? 2 : 1, 'WHEN');
    do {
      const mark = conditional('WHEN');
      emit({ kind: 'jump', mark: end });
      emit({ kind: 'mark', mark });
      skipNullClauses();
    } while (keyword('WHEN'));
    if (keyword('OTHERWISE') || reader.sees('eof')) instructionsToEnd('SELECT', line);
    else if (keyword('END'))
      emit({ kind: 'fail', code: 7, subcode: 3, detail: `no WHEN of the SELECT on line ${line} is true` });
    else throw reader.expected(7, 2, 'WHEN, OTHERWISE or END');
    if (reader.sees('symbol')) throw reader.error(10, 4, 'the END of a SELECT takes no name');
    emit({ kind: 'mark', mark: end });
  }

  function endName(control: string | undefined): void {
    if (reader.atEnd()) return;
    if (!reader.sees('symbol')) throw reader.expected(20, 1, "the loop's variable");
    if (control === undefined) throw reader.error(10, 3, 'this END takes no name, as its DO has no variable');
    if (!reader.keyword(control)) throw reader.expected(10, 2, control);
  }

  function doInstruction(line: number): void {
    if (reader.atEnd()) {
      instructionsToEnd('DO', line);
      return endName(undefined);
    }
    const loop = { ...loopHeader(reader), depth: loops.length, line, top: marks++, step: marks++, exit: marks++ };
    emit({ kind: 'do', loop }, line);
    loops.push(loop);
    instructionsToEnd('DO', line);
    loops.pop();
    emit({ kind: 'end', loop });
    endName(loop.control?.name);
  }

  function loopJump(word: 'LEAVE' | 'ITERATE'): Action {
    const name = reader.atEnd() ? undefined : reader.variable();
    const loop = loops.findLast(({ control }) => name === undefined || control?.name === name);
    if (loop) return { kind: word === 'LEAVE' ? 'leave' : 'iterate', loop };
    const subcode = (word === 'LEAVE' ? 1 : 2) + (name !== undefined && loops.length > 0 ? 2 : 0);
    return { kind: 'fail', code: 28, subcode, detail: `${word} is not inside a loop${name ? ` over ${name}` : ''}` };
  }

  function instruction(): void {
    const { line, text, kind } = reader.peek();
    const stray = kind === 'symbol' && !seesAssignment(reader) && STRAY_KEYWORDS.get(text);
    if (stray) throw reader.error(stray[0], stray[1], `this ${text} has no ${stray[2]}`);
    const word = keyword('IF', 'SELECT', 'DO', 'LEAVE', 'ITERATE');
    if (word === 'IF') return ifInstruction();
    if (word === 'SELECT') selectInstruction(line);
    else if (word === 'DO') doInstruction(line);
    else emit(word ? loopJump(word) : simpleInstruction(reader), line);
    reader.endClause();
  }

  const statements: Instruction[][] = [];
  while (!reader.sees('eof')) {
    skipNullClauses();
    if (!reader.sees('eof')) instruction();
    statements.push(output.splice(0));
  }
  return { statements, labels, marks };
}
