import { execFileSync } from 'node:child_process';
import { expect } from 'chai';
import fc from 'fast-check';
import { describeWith } from '../../../support/programs.ts';
import { makeFolder } from '../../../support/site.ts';
import { evaluating, linesSaid } from './programs.ts';

const cases = (text) => text.trim().split(/\s*\n\s*/);
const CONTENT = "stream('f','c','close') c2x(charin('f',1,chars('f'))) stream('f','c','close')";

describeWith(['regina'], 'REXX system functions, against Regina', (regina) => {
  async function agree(expressions, files = {}) {
    const source = evaluating(expressions);
    const cwd = makeFolder({ ...files, 'test.rex': source });
    const expected = execFileSync(regina, ['./test.rex'], { cwd, encoding: 'latin1', input: '' });
    const lines = await linesSaid(source, { dir: makeFolder(files) });
    expect(lines).to.deep.equal(expected.split('\n').slice(0, -1));
    expect(lines.length).to.be.at.least(expressions.length);
  }

  it('converts generated dates between all formats', () => {
    const days = fc.sample(fc.integer({ min: 364_877, max: 3_652_058 }), { seed: 3, numRuns: 150 });
    return agree(
      days.flatMap((day) => [
        [...'BDEIMNOSUW'].map((format) => `date('${format}',${day},'B')`).join(' '),
        [...'BINS'].map((format) => `date('B',date('${format}',${day},'B'),'${format}')`).join(' '),
      ]),
    );
  });

  it('puts every two-digit year in the same century', () =>
    agree(
      Array.from({ length: 100 }, (_, year) => String(year).padStart(2, '0')).map(
        (yy) => `date('S','28/02/${yy}','E') date('S','12/31/${yy}','U') date('S','${yy}/01/02','O')`,
      ),
    ));

  it('converts generated times between all formats', () =>
    agree(
      [0, 43_200, 86_399, ...fc.sample(fc.nat(86_399), { seed: 3, numRuns: 60 })].map((second) =>
        [...'CHLMNS'].map((f) => `time('${f}',${second},'S') time('L',time('${f}',${second},'S'),'${f}')`).join(' '),
      ),
    ));

  it('accepts and refuses the same dates and times', () =>
    agree(
      cases(`
        date('C','20240229','S') date('S','09 Feb 2024') date('S',0,'B') date('S',' 5','B') date('S','5.0','B')
        date('S',1,'D') date('S',365,'D') date('weekday','20000101','standard')
        date('S',3652059,'B')
        date('S',-1,'B')
        date('S','9 feb 2024')
        date('S','9 Feb 24')
        date('S','29 Feb 1900')
        date('S','1/1/76','E')
        date('S','00000101','S')
        date('S','20241301','S')
        date('S','20240100','S')
        date('S','1','M')
        date('S','')
        date('X')
        date('')
        time('N','01:05pm','C') time('L','01:00:00.500000','L') time('E') time('R')
        time('N','13:05pm','C')
        time('N','24:00:00')
        time('N','1:00:00')
        time('L','01:00:00.5','L')
        time('N',24,'H')
        time('N',1440,'M')
        time('N',-1,'S')
        time('N',1,'E')
        time('X')`),
    ));

  it('reads and writes at the same positions', () =>
    agree(
      cases(`
        stream('f') stream('f','D') stream('f','c','close') stream('f','c','flush') lines('f') chars('f') stream('f')
        lineout('f','one') lineout('f','two') lineout('f','three') stream('f') linein('f') lines('f') lines('f','C') chars('f')
        stream('f','c','query position read') stream('f','c','query position read line') stream('f','c','query seek write char')
        stream('f','c','query size') stream('f','c','query streamtype') stream('f','c','flush')
        linein('f') linein('f') stream('f') '['linein('f')']' stream('f') stream('f','D') lines('f')
        stream('f','c','close') linein('f',2) '['linein('f',1,0)']' linein('f') linein('f',3) charin('f',2,2) charin('f')
        stream('f','c','close') lineout('f','X',2) ${CONTENT}
        charout('f','Y',1) ${CONTENT}
        linein('f') lineout('f','more') linein('f') ${CONTENT}
        lineout('f',,1) lineout('f','first') ${CONTENT}
        charout('f',,3) charout('f','_') charout('f','!',7) charout('f','?',20) ${CONTENT}
        stream('f','c','open') lineout('f','a') ${CONTENT}
        stream('f','c','open write') lineout('f','b') ${CONTENT}
        stream('f','c','open both append') lineout('f','c') ${CONTENT}
        stream('f','c','open write replace') lineout('f','aa') lineout('f','bb') lineout('f','cc') ${CONTENT}
        stream('f','c','open') stream('f','c','seek 2 read char') stream('f','c','seek +1 read char') charin('f',,2)
        stream('f','c','seek <0 read char') stream('f','c','seek <1 read line') stream('f','c','seek -1 read line') linein('f')
        stream('f','c','position =2') stream('f','c','query position write char') stream('f','c','seek <0 write char')
        stream('f','c','seek 99 read char') stream('f') stream('f','c','close') stream('f','c','readable')
        linein('no') stream('no') stream('no','D') stream('no','c','open read') stream('no','c','query exists')
        lineout('no/x','a') charout('no/y','abc') stream('no/y')
        linein('mixed') linein('mixed') lines('mixed','C') linein('mixed') linein('mixed') lines('mixed')
        stream('<stdin>') stream('<stdout>','c','query streamtype') lineout(,'a') charout('<stdout>','b') lineout('stdout','c')`),
      { mixed: 'a\rb\r\n\nlast' },
    ));

  it('refuses the same arguments', () =>
    agree(
      cases(`
        stream('f','c','seek x')
        stream('f','c','seek')
        stream('f','c','bad')
        stream('f','c','open bad')
        stream('f','c','open write bad')
        stream('f','c','query bad')
        stream('f','c')
        stream('f','s','x')
        stream('f','x')
        linein('f',1,2)
        linein('f',0)
        charin('f',1,-1)
        lines('f','x')
        linein(,1)
        charout(,'a',1)
        filespec('E','a')
        rxqueue('X')`),
    ));

  it('describes the process and its queues alike', () =>
    agree(
      cases(`
        uname() uname('S') uname('R') userid() chdir('no') cd('.') directory('no') sleep(0)
        filespec('P','/a/b.c') filespec('name','/a/b.c') filespec('D','/a') filespec('P','b') rxfuncquery('none')
        rxqueue('G') rxqueue('C','a') rxqueue('S','a') rxqueue('G') rxqueue('D','a') rxqueue('D','z') rxqueue('D','SESSION')`),
    ));
});
