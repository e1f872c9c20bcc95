import { expect } from 'chai';
import { realm } from '../../support/access-site.ts';
import { rexx, srehttp2, statuses } from './site.ts';

const open = (files, settings = '') => srehttp2({ 'SREHTTP2.CFG': `REQUIRES_DEFAULT=0\n${settings}`, ...files });
const basket = { 'addons/basket.cmd': rexx("say 'basket'") };
const SPELLINGS = ['/basket', '/basket/', '/basket/x?y', '/BASKET.CMD', '/basket.cmd/x'];

describe('addons and scripts under SREhttp/2', () => {
  it('a wildcard rule on one spelling of an addon holds for all', async () => {
    const site = await open({ ...basket, 'USERS.CFG': 'ada plum STAFF', 'ATTRIBS.CFG': realm('c', '*.cmd', 'STAFF') });
    const headers = { authorization: `Basic ${btoa('ada:plum')}` };
    expect(await statuses(site, SPELLINGS)).to.eql(SPELLINGS.map(() => 401));
    expect(await statuses(site, SPELLINGS, { headers })).to.eql(SPELLINGS.map(() => 200));
  });

  it('an addon that has its own rule is not held to a wider one', async () => {
    const site = await open({ ...basket, 'ATTRIBS.CFG': realm('all', '*', 'STAFF') + realm('b', 'basket', '0') });
    expect(await statuses(site, SPELLINGS)).to.eql(SPELLINGS.map(() => 200));
  });

  it('NO_SSP refuses a request for either', async () => {
    const files = { ...basket, 'cgi-bin/a.cmd': rexx("say 'Content-Type: text/plain'; say"), 'data/a.txt': '' };
    const site = await open({ ...files, 'ATTRIBS.CFG': realm('all', '*', '0', 'Permissions: NO_SSP') });
    expect(await statuses(site, ['/basket', '/cgi-bin/a.cmd', '/a.txt'])).to.eql([403, 403, 200]);
  });
});

describe('pages under SREhttp/2', () => {
  it('take a POST exactly where their includes are carried out', async () => {
    const site = await open({
      'ATTRIBS.CFG': realm('do', 'do/*', '0', 'Permissions: DO_SSI') + realm('no', 'no/*', '0', 'Permissions: NO_SSI'),
      'data/do/a.htm': '',
      'data/no/a.sht': '',
      'data/a.rex': '',
    });
    const urls = ['/do/a.htm', '/no/a.sht', '/a.rex'];
    expect(await statuses(site, urls, { method: 'POST', body: 'a=1' })).to.eql([200, 405, 404]);
  });

  it('have no charset with ADD_CHARSET=0', async () => {
    const site = await open({ 'data/a.sht': 'é<!-- REPLACE DATE -->' }, 'ADD_CHARSET=0');
    expect((await site.request('/a.sht')).headers['content-type']).to.equal('text/html');
  });

  it('grant a dynamic privilege through ADDPRIVS', async () => {
    const site = await open({
      'ATTRIBS.CFG': realm('art', '/CLIPART/*.GIF', '!GETCLIP'),
      'data/clipart/hello.sht': 'hi<!-- INTERPRET FILE ADDPRIVS.RXX GETCLIP , 30 -->',
      'data/clipart/a.gif': 'art',
    });
    expect(await site.status('/clipart/a.gif')).to.equal(401);
    expect([await site.text('/clipart/hello.sht'), await site.text('/clipart/a.gif')]).to.eql(['hi', 'art']);
  });
});

describe('commands and suggestions under SREhttp/2', () => {
  it('!auth offers Digest when that is on', async () => {
    const challengeOf = async (setting) =>
      (await (await open({}, setting)).request('/!auth')).headers['www-authenticate'];
    expect(String(await challengeOf('DIGEST_AUTH=1')))
      .to.include('Digest ')
      .and.include('Basic ');
    expect(String(await challengeOf('DIGEST_AUTH=0'))).not.to.include('Digest ');
  });

  it('MTCHFILE leaves out just what a listing does', async () => {
    const files = { 'data/note[1].txt': '', 'data/note1.txt': '' };
    const site = await open(files, 'NOT_FOUND_FILE=!MTCHFILE.REX\nDIR_EXCLUSION=note[1].txt note1.txt/');
    expect(await site.text('/note1].txt'))
      .to.include('/note1.txt')
      .and.not.include('note[1]');
  });
});
