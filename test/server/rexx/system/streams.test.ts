import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { expect } from 'chai';
import { describeWith } from '../../../support/programs.ts';
import { eventually, makeFolder } from '../../../support/site.ts';
import { linesSaid } from './programs.ts';

const failureOf = (running) =>
  running.then(
    () => expect.fail('the run ended well'),
    (error) => error,
  );
const ECHO = (name) => `do while lines(${name}) > 0; say '['linein(${name})']'; end`;

describe('REXX streams', () => {
  it('drops a final Ctrl-Z from lines, but not from characters', async () => {
    const dir = makeFolder({ a: 'x\x1ay\r\n\x1a', b: 'z\x1a' });
    const said = await linesSaid(`${ECHO("'a'")}; ${ECHO("'b'")}; say c2x(charin('b',1,2))`, { dir });
    expect(said).to.deep.equal(['[x\x1ay]', '[z]', '7A1A']);
  });

  it('finds the same lines however the input is cut, and shares them with PULL', async () => {
    const said = await linesSaid(`parse pull a; say a; ${ECHO('')}`, { stdin: [...'one\r\n\r\ntwo\rthree\n'] });
    expect(said).to.deep.equal(['one', '[]', '[two]', '[three]']);
  });

  it('raises NOTREADY at the end of a file and on a write to one opened for reading', async () => {
    const source = `call on notready; call linein 'a'; call linein 'a'
      call stream 'a','c','open read'; call lineout 'a','x'; say result; exit
      notready: say condition('D') stream('a'); return`;
    expect(await linesSaid(source, { dir: makeFolder({ a: 'x\n' }) })).to.deep.equal(['a NOTREADY', 'a ERROR', '1']);
  });

  it('keeps every line whole when many runs append to one file', async () => {
    const dir = makeFolder();
    const program = (id) =>
      `do i = 1 to 400; call charout 'log', ${id} i ''; call lineout 'log', copies('x', 300); end`;
    await Promise.all(Array.from({ length: 20 }, (_, id) => linesSaid(program(id), { dir })));
    const lines = readFileSync(`${dir}/log`, 'latin1').trimEnd().split('\n');
    expect(new Set(lines.filter((line) => /^\d+ \d+ x{300}$/.test(line))).size).to.equal(8000);
  });

  it('loses no line when runs seek the end before they write', async () => {
    const dir = makeFolder();
    const program = (id) =>
      `do i = 1 to 20; call stream 'log','c','open'; call stream 'log','c','seek <0'; call lineout 'log', ${id} i; call lineout 'log'; end`;
    await Promise.all(Array.from({ length: 20 }, (_, id) => linesSaid(program(id), { dir })));
    expect(new Set(readFileSync(`${dir}/log`, 'latin1').trimEnd().split('\n')).size).to.equal(400);
  });

  it('saves what was written when the run fails or is aborted', async () => {
    const dir = makeFolder();
    expect((await failureOf(linesSaid("call charout 'a','kept'; say 1/0", { dir }))).code).to.equal(42);
    const stop = new AbortController();
    const source = "call lineout 'b','line'; call charout 'b','rest'; do forever; end";
    const failure = failureOf(linesSaid(source, { dir, signal: stop.signal }));
    await eventually(() => expect(readFileSync(`${dir}/b`, 'latin1')).to.equal('line\n')).finally(() =>
      stop.abort('over'),
    );
    expect(await failure).to.equal('over');
    expect(['a', 'b'].map((name) => readFileSync(`${dir}/${name}`, 'latin1'))).to.deep.equal(['kept', 'line\nrest']);
  });

  it('opens at most 256 files at once', async () => {
    const source = `do i = 1 while lineout('f'i, 'x') = 0; end; say i stream('f'i, 'D')
      call lineout 'f1'; say lineout('f'i, 'x')`;
    expect(await linesSaid(source)).to.deep.equal(['257 More than 256 open streams', '0']);
  });

  it('ends an endless line with error 5', async () => {
    const stdin = new Array(66).fill('x'.repeat(1024 * 1024));
    expect((await failureOf(linesSaid('call linein', { stdin }))).code).to.equal(5);
  });

  it('shows a command what has been written, and the program what the command wrote', async () => {
    const source = "call lineout 'a','one'; 'cat a; echo two >> a'; say linein('a') linein('a')";
    expect(await linesSaid(source)).to.deep.equal(['one', 'one two']);
  });

  it("kills a command's children when the run is aborted", async () => {
    const dir = makeFolder();
    const stop = new AbortController();
    const failure = failureOf(linesSaid("'sleep 30 & echo $! > pid; wait'", { dir, signal: stop.signal }));
    const pid = await eventually(() => /^(\d+)\n/.exec(readFileSync(`${dir}/pid`, 'latin1'))[1]);
    stop.abort('over');
    expect(await failure).to.equal('over');
    const status = `/proc/${pid}/stat`;
    await eventually(() => expect(existsSync(status) ? readFileSync(status, 'latin1') : ') Z').to.include(') Z'));
  });

  describeWith(['mkfifo'], 'on a FIFO', (mkfifo) => {
    it('waits without holding up other runs, until data comes or the run is aborted', async () => {
      const dir = makeFolder();
      execFileSync(mkfifo, ['silent', 'unread', 'spoken'], { cwd: dir });
      const stop = new AbortController();
      const waiting = ["call linein 'silent'", "call lineout 'unread','x'"]
        .flatMap((source) => new Array(5).fill(source))
        .map((source) => failureOf(linesSaid(source, { dir, signal: stop.signal })));
      const reading = linesSaid(ECHO("'spoken'"), { dir });
      await writeFile(`${dir}/spoken`, 'a\nb\n');
      expect(await reading.finally(() => stop.abort('over'))).to.deep.equal(['[a]', '[b]']);
      expect(await Promise.all(waiting)).to.deep.equal(new Array(10).fill('over'));
    });
  });
});
