/** Elements whose content is not markup. */
const RAW_TEXT = /^(script|style|textarea|title|xmp|iframe|noembed|noframes|noscript)$/;
/** Elements inside which every blank may count. */
const KEPT_WHOLE = /^(pre|listing|svg|math)$/;
/** Style can make the blanks of any element show. */
const MAY_SHOW_BLANKS = /white-space/i;
const CONDITIONAL = /^<!--(\[|<!\[|>)|\]-->$/;
const BLANKS = /[ \t\r\n\f]+/g;

const isBlank = (character: string): boolean => character !== '' && ' \t\r\n\f'.includes(character);

function search(html: string, pattern: RegExp, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(html);
}

function endOf(html: string, pattern: RegExp, from: number): number {
  const match = search(html, pattern, from);
  return match ? match.index + match[0].length : html.length;
}

/** Just past a tag's `>`. A quote counts only at the start of an attribute's value. */
function tagEnd(html: string, start: number): number {
  for (let at = start; at < html.length; at++) {
    if (html[at] === '>') return at + 1;
    if (html[at] !== '=') continue;
    while (isBlank(html.charAt(at + 1))) at++;
    const quote = html.charAt(at + 1);
    if (quote === '"' || quote === "'") at = html.indexOf(quote, at + 2);
    else at = (search(html, /[ \t\r\n\f>]/g, at + 1)?.index ?? html.length) - 1;
    if (at < 0) break;
  }
  return html.length;
}

function rawTextEnd(html: string, name: string, start: number): number {
  const end = search(html, new RegExp(`</${name}[ \\t\\r\\n\\f/>]`, 'gi'), start)?.index ?? html.length;
  const text = html.slice(start, end);
  // After both of these, `</script>` may not end the script, so nothing further is touched.
  return name === 'script' && text.includes('<!--') && /<script/i.test(text) ? html.length : end;
}

function commentEnd(html: string, start: number): number {
  const empty = ['<!-->', '<!--->'].find((form) => html.startsWith(form, start));
  return empty ? start + empty.length : endOf(html, /--!?>/g, start + 4);
}

/** Between two wide characters a line break shows as nothing, where a space would show. */
const squeeze = (text: string): string =>
  text.replaceAll(BLANKS, (run, at: number) => {
    const neighbours = text.charAt(at - 1) + text.charAt(at + run.length);
    return /[\r\n]/.test(run) && /[\x80-\xff;&]/.test(neighbours) ? '\n' : ' ';
  });

/** Removes comments and makes each run of blanks one, in a single pass. `html` is bytes in any superset of ASCII. */
export function packHtml(html: string): string {
  const packsBlanks = !MAY_SHOW_BLANKS.test(html);
  const pieces: string[] = [];
  const open = new Map<string, number>();
  let depth = 0;
  let text = '';
  const flush = (): void => {
    pieces.push(packsBlanks && depth === 0 ? squeeze(text) : text);
    text = '';
  };

  for (let at = 0; at < html.length;) {
    const mark = search(html, /<(?:(\/?)([a-z][^ \t\r\n\f/>]*)|!--|!\[CDATA\[|[!?/])/gi, at);
    const before = html.slice(at, mark?.index);
    text += before;
    if (!mark) break;
    const { 0: opening, 1: slash, index: start } = mark;
    const name = mark[2]?.toLowerCase();
    if (opening === '<!--') {
      at = commentEnd(html, start);
      // Without the comment, the text on its two sides could join into a tag or a character reference.
      const separates = /(<|&[#\w]*)$/.test(before.slice(-40));
      if (depth === 0 && !separates && !CONDITIONAL.test(html.slice(start, at))) continue;
    } else if (name === undefined) at = endOf(html, opening.length > 2 && depth > 0 ? /\]\]>/g : />/g, start);
    else at = tagEnd(html, start + opening.length);
    flush();
    if (name === 'plaintext') at = html.length;
    else if (name !== undefined && !slash && RAW_TEXT.test(name)) at = rawTextEnd(html, name, at);
    else if (name !== undefined && KEPT_WHOLE.test(name)) {
      const count = open.get(name) ?? 0;
      const step = slash ? -Math.min(count, 1) : 1;
      open.set(name, count + step);
      depth += step;
    }
    pieces.push(html.slice(start, at));
  }
  flush();
  return pieces.join('');
}
