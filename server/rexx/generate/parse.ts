import type { Parse, Section } from '../syntax/tree.ts';
import { awaited, value } from './expressions.ts';
import { local, operation, quote, type Code, type Unit } from './unit.ts';
import { write } from './variables.ts';

function sourceText(unit: Unit, { source }: Parse, index: number): Code {
  if (source === 'ARG') return `(f.args[${index}]??"")`;
  if (index > 0) return '""';
  if (typeof source !== 'string') return value(unit, source);
  if (source !== 'PULL' && source !== 'LINEIN') return operation('describe', 'f', quote(source));
  return awaited(unit, operation(source === 'PULL' ? 'pull' : 'readLine', 'r'));
}

function section(unit: Unit, { targets, pattern }: Section, caseless: boolean): Code {
  let code = 'p.toEnd();';
  if (pattern) {
    const argument = value(unit, pattern.value);
    if (pattern.kind === 'find')
      code = `p.${caseless ? 'findCaseless' : 'find'}(${pattern.value.kind === 'literal' ? quote(pattern.value.text) : operation('textOf', argument)});`;
    else code = `p.${pattern.kind}(${operation('count', 'f', argument, 4)});`;
  }
  for (const [i, target] of targets.entries()) {
    const last = i === targets.length - 1;
    if (target !== '.') code += write(unit, target, last ? 'p.rest()' : 'p.word()');
    else if (!last) code += 'p.word();';
  }
  return code;
}

export function parseCode(unit: Unit, parse: Parse): Code {
  const templates = parse.templates.map((sections, index) => {
    const source = sourceText(unit, parse, index);
    const text = parse.fold ? operation('folded', 'r', source, quote(parse.fold)) : source;
    const [only, another] = sections.length === 1 ? (sections[0]?.targets ?? []) : [];
    // A lone variable takes the value as it is, so that a number passed as an argument keeps its fast form.
    if (only !== undefined && only !== '.' && another === undefined) return write(unit, only, text);
    const start = `${local(unit, 'p')}=${operation('cursor', 'r', text)};`;
    return start + sections.map((part) => section(unit, part, parse.caseless)).join('');
  });
  return templates.join('');
}
