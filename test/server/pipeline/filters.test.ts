import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { repository } from '../../support/cli.ts';
import { filterOf, startCore, startFilter } from '../../support/core-site.ts';
import { sendRaw } from '../../support/http.ts';
import { eventually, makeFolder, startSite } from '../../support/site.ts';

describe('hooks and pipelines', () => {
  it('run in order: PRE_TRANSACTION, PRE_REQUEST, FAST_FILTER, then FILTER from the left', async () => {
    const says = (name) =>
      filterOf(`sre.writeMessage('${name}'); if (sre.path === '${name}') ctx.body = '${name}'; else await next();`);
    const names = ['pre', 'fast', 'one', 'two'];
    const site = await startCore(
      'PRE_TRANSACTION=door.ts\nPRE_REQUEST=pre.ts\nFAST_FILTER=fast.ts\nFILTER=one.ts two.ts',
      {
        'filters/door.ts': `export default (address) => address !== '127.0.0.2';`,
        ...Object.fromEntries(names.map((name) => [`filters/${name}.ts`, says(name)])),
      },
    );
    for (const [at, name] of names.entries()) {
      site.messages.length = 0;
      expect(await site.text(`/${name}`)).to.equal(name);
      expect(site.messages).to.eql(names.slice(0, at + 1));
    }
    expect(await site.status('/a.txt')).to.equal(404);
    expect(await sendRaw(site.port, '', '127.0.0.2')).to.equal('');
  });

  it('PRE_REQUEST closes the connection by returning false', async () => {
    const site = await startCore('PRE_REQUEST=pre.ts', { 'filters/pre.ts': 'export default () => false;' });
    expect(await sendRaw(site.port, 'GET /a.txt HTTP/1.0\r\n\r\n')).to.equal('');
  });

  it('published Koa middleware works as a filter', async () => {
    const dir = makeFolder({
      'data/': '',
      'cfg/SRE2003.CFG': 'FILTER=cors.ts parse.ts echo.ts',
      'filters/cors.ts': `import cors from '@koa/cors'; export default cors();`,
      'filters/parse.ts': `import { bodyParser } from '@koa/bodyparser'; export default bodyParser();`,
      'filters/echo.ts': filterOf('ctx.body = ctx.request.body;'),
    });
    symlinkSync(path.join(repository, 'node_modules'), path.join(dir, 'node_modules'));
    const site = await startSite({}, { dir });
    const post = (body) => site.request('/', { method: 'POST', headers: { 'content-type': 'application/json' }, body });
    expect((await post('{ "a": 1 }')).text).to.equal('{"a":1}');
    expect((await post('{')).status).to.equal(400);
    const headers = { origin: 'https://app.example', 'access-control-request-method': 'GET' };
    expect(await site.request('/', { method: 'OPTIONS', headers })).to.nested.include({
      status: 204,
      'headers.access-control-allow-origin': '*',
    });
  });
});

describe('a Koa body', () => {
  for (const [body, status, text] of [
    [`'é'`, 200, 'é'],
    [`''`, 200, ''],
    [`Buffer.from('b')`, 200, 'b'],
    ['{ a: [1] }', 200, '{"a":[1]}'],
    ['null', 204, ''],
    [`Readable.from(['a', Buffer.from('b')])`, 200, 'ab'],
    [`new Blob(['blob'])`, 200, 'blob'],
    [`new Blob(['web']).stream()`, 200, 'web'],
    [`new Response('made', { status: 201 })`, 201, 'made'],
  ])
    it(`may be ${body}`, async () => {
      const site = await startFilter(`ctx.body = ${body};`);
      expect(await site.request('/')).to.include({ status, text });
      expect(await site.request('/', { method: 'HEAD' })).to.include({ status, text: '' });
      expect(site.errors).to.eql([]);
    });

  it('is never framed by both a length and chunks', async () => {
    const site = await startFilter(
      `ctx.body = Readable.from(['ab']); ctx.set({ 'Content-Length': 2, 'Transfer-Encoding': 'chunked' });`,
    );
    expect(await site.text('/')).to.equal('ab');
  });
});

describe('a failing filter', () => {
  it('gives 500 with an id; file, line and cause are in the error log only', async () => {
    const site = await startFilter(
      `if (sre.path) return next(); ctx.set('X-Half', '1');\nthrow new Error('no pears');`,
    );
    const { status, text, headers } = await site.request('/');
    expect(status).to.equal(500);
    expect(headers).not.to.have.property('x-half');
    expect(text).not.to.match(/pears|own\.ts/);
    const [, id] = /under ([\da-f]{10})/.exec(text);
    await eventually(() =>
      expect(site.read('var/error.log'))
        .to.include(id)
        .and.match(/no pears\n.*own\.ts:3:/),
    );
    expect(await site.text('/a.txt')).to.equal('apple');
  });

  for (const [what, body] of Object.entries({
    'throws nothing': 'throw undefined;',
    'gives a body that cannot be JSON': 'ctx.body = { big: 1n };',
    'gives a stream of objects': 'ctx.body = Readable.from([{ a: 1 }]);',
    'gives a stream that fails before it is sent': `ctx.body = fs.createReadStream(sre.dataDir() + '/none'); await new Promise((go) => setTimeout(go, 100));`,
    'throws an error with an invalid header': `ctx.throw(500, { headers: { 'a b': 'c' } });`,
  }))
    it(`fails one request when it ${what}`, async () => {
      expect(await (await startFilter(body)).status('/')).to.equal(500);
    });

  it('chooses a status and headers with ctx.throw', async () => {
    const site = await startFilter(`ctx.throw(409, '<taken>', { headers: { 'Set-Cookie': ['a=1', 'b=2'] } });`);
    const { status, text, headers } = await site.request('/');
    expect([status, headers['set-cookie']]).to.eql([409, ['a=1', 'b=2']]);
    expect(text).to.include('taken').and.not.include('<taken>');
  });

  it('breaks the connection if the response has begun', async () => {
    const site = await startFilter(
      `await sre.command('SEND'); await sre.command('VAR', 'half'); throw new Error('late');`,
    );
    expect(await sendRaw(site.port, 'GET / HTTP/1.1\r\nHost: x\r\n\r\n'))
      .to.match(/^HTTP\/1.1 200/)
      .and.not.match(/\r\n0\r\n\r\n$/);
  });
});
