import { expect } from 'chai';
import { documents, moved } from '../srelite/site.ts';
import { errorsOf, rexx, srehttp2, statuses } from './site.ts';

const USERS = { 'USERS.CFG': ['marta plum77 PICKER ?k4x9', 'bob pw OTHER', 'inhouseips 127.0.0.40 FOREMAN'] };
const marta = { auth: 'marta:plum77' };

describe('ATTRIBS.CFG', () => {
  it('gives a realm its privileges, its name and its options', async () => {
    const site = await srehttp2({
      ...USERS,
      ...documents('harvest/a.txt'),
      'ATTRIBS.CFG': [
        'Realm: orchard',
        'Desc: harvest records',
        'Rule: /harvest/*',
        '; a comment ends nothing',
        'Requires: PICKER FOREMAN',
        'Permissions: NO_SSI NO_DIR NO_CACHE',
        'Option: header add X-Season: autumn',
        'Option_file: press.opt',
      ],
      'cfg/press.opt': ['header X-A: 1', 'header: add X-B: 2', 'Mime text/x-tally', 'set expires 0.5', 'set md5 1'],
    });
    expect((await site.request('/harvest/a.txt')).headers['www-authenticate']).to.include('realm="orchard"');
    expect(await site.status('/harvest/a.txt', { auth: 'bob:pw' })).to.equal(401);
    expect(await site.status('/harvest/a.txt', { from: '127.0.0.40' })).to.equal(200);
    const { headers } = await site.request('/harvest/a.txt', marta);
    expect(headers)
      .to.include({ 'x-season': 'autumn', 'x-a': '1', 'x-b': '2' })
      .and.include.keys('expires', 'content-md5');
    expect(headers['content-type']).to.match(/^text\/x-tally/);
  });

  it('takes * for a valid logon, which an address is not', async () => {
    const site = await srehttp2({
      ...USERS,
      ...documents('a', 'b'),
      'SREHTTP2.CFG': 'requires_default= *',
      'ATTRIBS.CFG': 'Realm: public.logos\nRule: b',
    });
    expect(await statuses(site, ['/a', '/b'], { from: '127.0.0.40' })).to.eql([401, 200]);
    expect(await site.status('/a', { auth: 'bob:pw' })).to.equal(200);
  });

  it("gives a subrealm its realm's access, and lets no silent block undo a wider one", async () => {
    const site = await srehttp2({
      ...USERS,
      ...documents('sub/a', 'two/a'),
      'far/in/a': 'far',
      'ATTRIBS.CFG': [
        'Realm: farm.sub',
        'Rule: sub/*',
        'Realm: farm',
        'Rule: one/*',
        'Rule: two/*',
        'Requires: PICKER',
        'Realm: farm.far',
        'Rule: v/*',
        'Redirect: dir = far',
        'Realm: narrow',
        'Rule: v/in/*',
        'Permission: NO_LOG',
      ],
    });
    const urls = ['/sub/a', '/two/a', '/v/in/a'];
    expect(await statuses(site, urls)).to.eql([401, 401, 401]);
    expect(await statuses(site, urls, marta)).to.eql([200, 200, 200]);
  });

  it('keeps a wider HTACCESS permission under a block that does not mention it', async () => {
    const site = await srehttp2({
      ...documents('a/b/c'),
      'data/a/.htaccess': 'Require all denied',
      'ATTRIBS.CFG': [
        'Realm: a',
        'Rule: a/*',
        'Permissions: HTACCESS',
        'Realm: b',
        'Rule: a/b/*',
        'Option: mime text/plain',
      ],
    });
    expect(await site.status('/a/b/c')).to.equal(403);
  });

  it('redirects in every mode, with blanks round the =', async () => {
    const modes = [
      'moved= http://www.mine.org/dir1/index1.htm',
      'perm =/new',
      'internal = dir1/index1.htm',
      'literal=my files\\x.txt',
    ];
    const site = await srehttp2({
      ...documents('dir1/index1.htm'),
      'my files/x.txt': 'outside',
      'ATTRIBS.CFG': modes.map((mode, index) => `Realm: r${index}\nrule: ${index}\nredirect: ${mode}\n`),
    });
    expect([await moved(site, '/0'), await moved(site, '/1')]).to.eql([
      '302 http://www.mine.org/dir1/index1.htm',
      '301 /new',
    ]);
    expect([await site.text('/2'), await site.text('/3')]).to.eql(['dir1/index1.htm', 'outside']);
  });

  it("sends a realm's failure file, unless FAIL_FILE is 0", async () => {
    const files = {
      'ATTRIBS.CFG': 'Realm: a.b\nRule: b\n\nRealm: a\nRule: a\nRequires: X\nFailure: no.txt',
      'cfg/no.txt': 'go away',
    };
    expect(await (await srehttp2(files)).text('/b')).to.equal('go away');
    expect(await (await srehttp2({ ...files, 'SREHTTP2.CFG': 'FAIL_FILE=0' })).text('/a')).not.to.include('go away');
  });

  it('chooses default documents, and procedures from PRELOADS.CFG', async () => {
    const site = await srehttp2({
      ...documents('a', 'b', 'c', 'd/start.txt'),
      'procs/tag.js': 'export default (ctx, text) => ctx.set("X-Tag", text);',
      'procs/hi.rex': rexx("call sre_command 'VAR TYPE text/plain', arg(1)"),
      'PRELOADS.CFG': [
        'pre_response=first procs\\tag.js one',
        'pre_response=other procs\\tag.js two',
        'load_exec= hi procs\\hi.rex',
      ],
      'ATTRIBS.CFG': [
        'Realm: b',
        'Rule: b',
        'SET PRE_RESPONSE OTHER',
        'Realm: c',
        'Rule: c',
        'Option: set pre_response 0',
        'Realm: d',
        'Rule: d/*',
        'Option: defaults start.txt',
        'Realm: e',
        'Rule: e',
        'Option: exec !HI x, y',
      ],
    });
    const tags = await Promise.all(['/a', '/b', '/c'].map(async (url) => (await site.request(url)).headers['x-tag']));
    expect(tags).to.eql(['one', 'two', undefined]);
    expect([await site.text('/d/'), await site.text('/e')]).to.eql(['d/start.txt', 'x, y']);
  });

  for (const [lines, message] of [
    ['Require: X', ':3: unknown action REQUIRE (did you mean REQUIRES?)'],
    ['\nRequires: X', ':4: this block has no "Realm: name" line'],
    ['Requires: X ; staff', ':3: a comment must have a line to itself'],
    ['Requires: X\nRequires: 0', ':4: this block already has REQUIRES'],
    ['Requires: X\nRealm: b\nRule: A/*\nRequires: 0', ':6: /A/* already has a rule'],
    ['Rule: my docs/*', ':3: give each selector its own Rule line'],
    ['Hosts: clb', ':3: no host has the nickname clb'],
    ['Permissions: NOSSI', ':3: NOSSI is not a permission (did you mean NO_SSI?)'],
    ['Option: heder X: 1', ':3: unknown option HEDER (did you mean HEADER?)'],
    ['Option: exec !nope', ':3: no LOAD_EXEC line names nope'],
    ['Option_file: nope.opt', ':3: the file cfg/nope.opt does not exist'],
    ['Realm: b\nRequires: X', ':3: the realm b has no "Rule:" line'],
  ])
    it(`refuses ${JSON.stringify(lines)}`, async () => {
      expect(await errorsOf({ 'ATTRIBS.CFG': `Realm: a\nRule: a/*\n${lines}` })).to.include(
        `cfg/ATTRIBS.CFG${message}`,
      );
    });
});
