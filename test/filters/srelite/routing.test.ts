import { createRequire } from 'node:module';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { afterTest, eventually } from '../../support/site.ts';
import { documents, moved, srelite } from './site.ts';

describe('ALIASES', () => {
  it('substitutes what the * covered, using the best match', async () => {
    const site = await srelite(
      ['ALIASES=PROJECT/* /RESEARCH/ONGOING/*', 'ALIASES=project/*.txt internal=notes/*.text'],
      documents('research/ongoing/jillwork.htm', 'notes/a.text'),
    );
    expect(await site.text('/PROJECT/JILLWORK.HTM')).to.equal('research/ongoing/jillwork.htm');
    expect(await site.text('/project/a.txt?x')).to.equal('notes/a.text');
  });

  it('redirects with the query kept, the text escaped and the host unchanged', async () => {
    const site = await srelite(
      ['a/* https://new.test/*', 'b/* moved=/c/*', 'p* perm=/*'].map((line) => `ALIASES=${line}`),
    );
    expect(await moved(site, '/a/x%20y%0D%0A%3F?q=1')).to.equal('302 https://new.test/x%20y%0D%0A%3F?q=1');
    expect(await moved(site, '/b/100%25')).to.equal('302 /c/100%25');
    expect(await moved(site, '/p/other.test')).to.equal('301 /other.test');
  });

  it('serves virtual directories and literal files, for one host or all', async () => {
    const site = await srelite(
      ['docs/* "dir=my manuals"', 'src literal=data/p.shtml', 'club// docs/* dir=data'].map(
        (line) => `ALIASES=${line}`,
      ),
      {
        'my manuals/index.html': 'manual',
        'data/index.html': 'club',
        'data/p.shtml': '<!--#printenv -->',
        'cfg/HOSTINFO.CFG': 'club.test, club',
      },
    );
    expect(await site.text('/docs/')).to.equal('manual');
    expect(await site.text('/docs/', { headers: { host: 'club.test' } })).to.equal('club');
    expect(await moved(site, '/docs?x=1')).to.equal('301 /docs/?x=1');
    expect(await site.text('/src')).to.equal('<!--#printenv -->');
  });

  it('allows ten rewrites in a row, and logs an eleventh as a loop', async () => {
    const site = await srelite(
      Array.from({ length: 11 }, (_, n) => `ALIASES=n${n} n${n + 1}`),
      documents('n11'),
    );
    expect(await site.text('/n1')).to.equal('n11');
    const { status, text: page } = await site.request('/n0');
    expect(status).to.equal(500);
    expect(page).not.to.include('SRELITE2');
    await eventually(() => expect(site.read('var/error.log')).to.match(/alias loop.*SRELITE2\.CFG:1/));
  });
});

describe('proxy=', () => {
  async function proxied(handler, ...lines) {
    const remote = http.createServer(handler).listen(0, '127.0.0.1');
    await once(remote, 'listening');
    afterTest(() => remote.close().closeAllConnections());
    return srelite([`ALIASES=app/* proxy=http://127.0.0.1:${remote.address().port}/base/*`, ...lines], {
      'cfg/USERS.IN': 'ann p',
    });
  }

  it("passes on the request, but not this site's password or a forged address", async () => {
    const site = await proxied(async (req, res) =>
      res.end(JSON.stringify({ url: req.url, body: await text(req), ...req.headers })),
    );
    const seen = JSON.parse(
      await site.text('/app/a%20%252e?q=1', {
        method: 'POST',
        body: 'hi',
        auth: 'ann:p',
        headers: { 'x-forwarded-for': '127.9.9.9' },
      }),
    );
    expect(seen).to.include({ url: '/base/a%20%252e?q=1', body: 'hi', 'x-forwarded-for': '127.0.0.1' });
    expect(seen).not.to.have.property('authorization');
  });

  it('passes back the status and cookies, and keeps a redirect within the directory', async () => {
    const site = await proxied((req, res) =>
      res.writeHead(Number(req.url.slice(-3)), { location: '/base/next', 'set-cookie': ['a=1', 'b=2'] }).end(),
    );
    for (const status of [200, 204, 302, 304, 404, 500])
      expect(await moved(site, `/app/${status}`)).to.equal(`${status} /app/next`);
    expect((await site.request('/app/200')).headers['set-cookie']).to.eql(['a=1', 'b=2']);
  });

  it('leaves ranges and lengths as the remote server gave them', async () => {
    const site = await proxied(
      (req, res) => res.writeHead(206, { 'content-range': 'bytes 2-3/9', 'content-length': 2 }).end('cd'),
      'GZIP_THESE=3',
    );
    expect(await site.request('/app/x', { headers: { range: 'bytes=2-3', 'accept-encoding': 'gzip' } })).to.include({
      status: 206,
      text: 'cd',
    });
    expect((await site.request('/app/x', { method: 'HEAD' })).headers['content-length']).to.equal('2');
  });

  it('keeps a protected answer from shared caches, whatever the remote server allows', async () => {
    const site = await proxied(
      (req, res) => res.setHeader('cache-control', 'public, max-age=60').end('x'),
      'SEL_REQUIRES=app/* *',
    );
    expect(await site.status('/app/x')).to.equal(401);
    expect((await site.request('/app/x', { auth: 'ann:p' })).headers['cache-control']).to.equal('private, max-age=60');
  });

  it('gives 502 when the remote server hangs up', async () => {
    const site = await proxied((req) => req.socket.destroy());
    const answer = await site.request('/app/x');
    expect(answer.status).to.equal(502);
    expect(answer.text).not.to.include('/base/');
  });
});

describe('folders', () => {
  it('HOME_DIR replaces the ~, and its $ the name', async () => {
    const files = documents('users/gerald/www/august/hello.txt');
    const site = await srelite('HOME_DIR = USERS/$/WWW', files);
    expect(await site.text('/~GERALD/AUGUST/HELLO.TXT')).to.equal('users/gerald/www/august/hello.txt');
    expect(await moved(site, '/~gerald')).to.equal('301 /~gerald/');
    expect(await (await srelite('HOME_DIR=users', files)).status('/~gerald/www/august/hello.txt')).to.equal(200);
  });

  it("DEFAULTS takes the first that exists, with * as the folder's name, and then lists", async () => {
    const site = await srelite(
      'defaults=*.html index.htm index.sht !DIR',
      documents('index.html', 'foo/bar/bar.html', 'foo/bar/index.htm', 'b/index.sht'),
    );
    expect(await site.text('/')).to.equal('index.html');
    expect(await site.text('/foo/bar/')).to.equal('foo/bar/bar.html');
    expect(await site.text('/b/')).to.equal('b/index.sht');
    expect(await site.text('/foo/')).to.include('href="/foo/bar/"');
  });

  it('a listing links to awkward names, and leaves out dot files and DIR_EXCLUSIONS', async () => {
    const shown = ['100%.txt', 'a#b.txt', 'a b.txt', 'é.txt', 'a?b', '<i>"&.txt', 'private', '%41'].map(
      (name) => `d/${name}`,
    );
    const site = await srelite(
      ['DEFAULTS=!DIR', 'dir_exclusion=PASSWORD.* HTACCESS* PRIVATE/ SYSTEM/'],
      documents(...shown, 'd/password.txt', 'd/system/x', 'd/.env'),
    );
    const page = await site.text('/d/');
    expect(page).not.to.include('<i>');
    const links = Array.from(page.matchAll(/href="(\/d\/[^"]+)"/g), ([, url]) => url);
    expect(await Promise.all(links.map((url) => site.text(url)))).to.have.members(shown);
  });

  it('ADD_SLASH redirects GET and HEAD with the query, never to another host, and nothing is listed unasked', async () => {
    const files = documents('myfiles/input/a');
    const site = await srelite('add_slash = 1', files);
    expect(await moved(site, '//myfiles/input?x=1')).to.equal('301 /myfiles/input/?x=1');
    expect(await site.status('/myfiles/input', { method: 'POST' })).to.equal(404);
    expect(await site.status('/myfiles/input/')).to.equal(404);
    expect(await (await srelite('ADD_SLASH=0', files)).status('/myfiles/input')).to.equal(404);
  });
});

describe('NOT_FOUND_FILE', () => {
  it("comes from the missing file's own folder, else the top, with its includes and status 404", async () => {
    const site = await srelite(['not_found_file=notfound.sht', 'ALIASES=raw/* literal=data/*'], {
      'data/notfound.sht': 'top',
      'data/a/notfound.sht': '<!--#echo var="QUERY_STRING" -->',
    });
    expect(await site.request('/a/x?<b>')).to.include({ status: 404, text: '&lt;b&gt;' });
    expect(await site.request('/b/x')).to.include({ status: 404, text: 'top' });
    expect(await site.text('/raw/x')).not.to.equal('top');
  });

  it("may lie in the site's folder, and is sent whole whatever the conditions", async () => {
    const site = await srelite('NOT_FOUND_FILE=data-missing.html', { 'data-missing.html': 'gone' });
    for (const headers of [{}, { range: 'bytes=0-1' }, { 'if-none-match': '*' }])
      expect(await site.request('/x', { headers })).to.include({ status: 404, text: 'gone' });
  });

  it('may be a procedure', async () => {
    const site = await srelite('NOT_FOUND_FILE=!lost.js', {
      'filters/lost.js': 'export default (ctx) => { ctx.body = `no ${ctx.sre.path}`; };',
    });
    expect(await site.request('/x')).to.include({ status: 404, text: 'no x' });
  });
});

describe('addons', () => {
  const ECHO = 'export default (ctx) => { ctx.body = `${ctx.method} ${ctx.sre.selector} ${ctx.sre.user}`; };';
  const router = (
    route,
  ) => `import Router from ${JSON.stringify(createRequire(import.meta.url).resolve('@koa/router'))};
export default new Router().get('${route}', (ctx) => { ctx.body = ctx.params.id; });`;

  it('answer their name and below, knowing who has logged on', async () => {
    const site = await srelite('SEL_REQUIRES=echo/in *', { 'addons/echo.ts': ECHO, 'cfg/USERS.IN': 'ann p' });
    expect(await site.text('/echo?a', { method: 'PUT' })).to.equal('PUT echo?a undefined');
    expect(await site.text('/echo/in', { auth: 'ann:p' })).to.equal('GET echo/in ann');
    expect(await site.status('/echoes')).to.equal(404);
  });

  it('answer only where LOAD_ADDON puts them', async () => {
    const site = await srelite('LOAD_ADDON=tools/say echo.js', { 'addons/echo.js': ECHO });
    expect([await site.status('/tools/say/x'), await site.status('/echo')]).to.eql([200, 404]);
  });

  it('may be routers, with or without their own name in the routes', async () => {
    const site = await srelite('', { 'addons/a.js': router('/item/:id'), 'addons/b.js': router('/b/item/:id') });
    for (const name of ['a', 'b']) {
      expect(await site.text(`/${name}/item/x%2541`)).to.equal('x%41');
      expect(await site.status(`/${name}/item/1`, { method: 'DELETE' })).to.equal(405);
      expect(await site.status(`/${name}/other`)).to.equal(404);
    }
  });
});
