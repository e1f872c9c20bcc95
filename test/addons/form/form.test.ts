import { expect } from 'chai';
import { formSite, mailServer, posting, receiver } from '../../support/form-site.ts';
import { eventually, startErrors, startSite } from '../../support/site.ts';
import { startWorkers } from '../../support/workers.ts';

const FILES = 'FORM_FILES= /orders/*\n';
const order = { form_file: '/orders/a.csv' };

async function expectRefused(site, field, values, more = {}) {
  for (const value of values) expect((await site.post({ ...more, [field]: value })).status, value).to.equal(403);
  expect(site.hasStored()).to.equal(false);
}

describe('/$form', () => {
  for (const [filter, files] of Object.entries({
    simple: {},
    powerweb: {},
    crane: {
      'cfg/application.yml': 'app:\n  repositories:\n    docs:\n      read-access:\n        public: true\n',
      'data/docs/': '',
    },
    srelite: {},
    srehttp2: { 'cfg/SREHTTP2.CFG': 'REQUIRES_DEFAULT=0' },
    srehttp: { 'cfg/INITFILT.80': "ALLOW_ACCESS='YES'" },
  }))
    it(`stores a form under ${filter}, and never serves the file`, async () => {
      const site = await formSite('FORM_FILES=/tour/*', { 'cfg/SRE2003.CFG': `FILTER=${filter}`, ...files });
      const fields = { form_file: '/tour/database/pizza.csv', name: 'Zoë', size: 'large' };
      expect(await site.status('/$Form', posting(fields))).to.equal(200);
      expect(site.stored('tour/database/pizza.csv')).to.equal('Zoë,large\r\n');
      for (const url of ['/tour/database/pizza.csv', '/var/forms/tour/database/pizza.csv'])
        expect(await site.status(url)).to.equal(filter === 'crane' ? 401 : 404);
    });

  it('is off until FORMS.CFG exists, and then takes only POST', async () => {
    const site = await startSite();
    expect(await site.status('/$form')).to.equal(404);
    site.write({ 'cfg/FORMS.CFG': FILES });
    await eventually(async () => expect(await site.status('/$form')).to.equal(405));
  });

  it('comes after access control, even behind the simple filter, and refuses other origins', async () => {
    const site = await formSite(FILES, {
      'cfg/SRE2003.CFG': 'FILTER=simple srelite',
      'cfg/SRELITE2.CFG': 'SEL_REQUIRES=$form STAFF',
      'cfg/USERS.IN': 'ada pw STAFF',
    });
    expect((await site.post(order)).status).to.equal(401);
    expect((await site.post(order, { auth: 'ada:pw', headers: { origin: 'http://a.example' } })).status).to.equal(403);
    expect(site.hasStored()).to.equal(false);
    await site.post({ ...order, form_fields: 'Request:/AuthenticateUser' }, { auth: 'ada:pw' });
    expect(site.stored('orders/a.csv')).to.equal('ada\r\n');
  });

  it('reports each bad line of FORMS.CFG', async () => {
    const lines = ['FORM_FILE_S=/a', 'FORM_URLS=http://*/a', 'FORM_MAIL=ada', 'FORM_FILES=/a chek=/b', 'FORM_CHECK=/a'];
    const errors = await startErrors({ 'cfg/FORMS.CFG': lines.join('\n') });
    for (const at of lines.keys()) expect(errors).to.include(`cfg/FORMS.CFG:${at + 1}:`);
  });

  describe('form_file', () => {
    it('names only what FORM_FILES lists', async () => {
      const names = ['/a.csv', 'orders/a.csv', '/orders/../a.csv', '/orders/%2e%2e/a', '/orders/..\\a', '/orders/.a'];
      await expectRefused(await formSite(FILES), 'form_file', [...names, '/orders/', '/orders/a%00']);
    });

    it('quotes cells, and keeps them from being formulas', async () => {
      const site = await formSite(FILES);
      await site.post({ ...order, a: 'x,"y"\r\nz', b: '=1+1', c: ' @a', d: '-2', e: 'a;+1' });
      await site.post({ form_file: '/ORDERS/A.csv', form_format: 'stf', a: 'x,=1' });
      expect(site.stored('orders/a.csv')).to.equal(`"x,""y""\r\nz",'=1+1,' @a,'-2,"a;'+1"\r\n"a: x,=1"\r\n\f\r\n`);
    });

    it('writes arglist and stf', async () => {
      const site = await formSite(FILES);
      for (const format of ['arglist', 'stf'])
        await site.post({ form_file: `/orders/${format}`, form_format: format, a: 'x &y', b: '1\fc: 2' });
      expect(site.stored('orders/arglist')).to.equal('a=x+%26y&b=1%0Cc%3A+2\r\n');
      expect(site.stored('orders/stf')).to.equal('a: x &y\r\nb: 1\r\n c: 2\r\n\f');
    });

    it('keeps the fields and server variables of form_fields, but no credentials', async () => {
      const site = await formSite(FILES);
      const secrets = [
        'Request:/AuthenticatePassword',
        'Request:/Header/In/Cookie',
        'request:/header/in/authorization',
      ];
      await expectRefused(site, 'form_fields', [...secrets, 'Config:/Security'], order);
      await site.post({ ...order, form_fields: 'b, absent, Connection:/RemoteAddress', a: '1', b: '2' });
      await site.post({ ...order, form_fields: 'Config:/LocalTime,*', a: '1', b: '2' });
      expect(site.stored('orders/a.csv')).to.match(/^2,,127\.0\.0\.1\r\n.*\d\d:\d\d.*,1,2\r\n$/);
    });

    it('takes a multipart form, and refuses a broken one', async () => {
      const site = await formSite(FILES);
      const part = (name, value) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;
      const body = part('form_file', '/orders/a.csv') + part('a', 'é');
      const headers = { 'content-type': 'multipart/form-data; boundary=b' };
      expect((await site.post({}, { headers, body })).status).to.equal(400);
      await site.post({}, { headers, body: `${body}--b--\r\n` });
      expect(site.stored('orders/a.csv')).to.equal('é\r\n');
    });

    it('caps a form, a file and the number of files', async () => {
      const site = await formSite(`${FILES}MAX_FORM_SIZE=1\nMAX_FILE_SIZE=1\nMAX_FILES=1`);
      const big = { ...order, a: 'x'.repeat(600) };
      const forms = [{ ...big, b: big.a }, { ...big, form_fields: '*,*,*,*' }, big, big, { form_file: '/orders/b' }];
      const statuses = [];
      for (const form of forms) statuses.push((await site.post(form)).status);
      expect(statuses).to.eql([413, 413, 200, 507, 507]);
    });

    it('gets whole rows from several workers', async function () {
      this.timeout(120_000);
      const site = await startWorkers(2, { 'cfg/FORMS.CFG': FILES });
      await site.pids();
      const rows = Array.from({ length: 30 }, (_, at) => `${at}x`.repeat(5000));
      await Promise.all(rows.map((a) => site.get('/$form', posting({ ...order, a }))));
      expect(site.read('var/forms/orders/a.csv').split('\r\n')).to.have.members([...rows, '']);
    });
  });

  describe('form_url', () => {
    it('forwards the chosen fields and no credentials, in place of form_file', async () => {
      const { url, requests } = await receiver();
      const site = await formSite(`${FILES}FORM_URLS=${url}/powerweb/*`);
      const fields = {
        form_url: `${url}/powerweb/orders.htm`,
        form_format: 'arglist',
        form_fields: 'a',
        a: '1',
        b: '2',
      };
      expect((await site.post({ ...order, ...fields }, { headers: { cookie: 'a=b' } })).status).to.equal(200);
      expect(requests).to.have.length(1);
      expect(requests[0]).to.include({ url: '/powerweb/orders.htm', body: 'a=1' });
      expect(requests[0].headers).not.to.have.property('cookie');
      expect(site.hasStored()).to.equal(false);
    });

    it('cannot leave its pattern', async () => {
      const [listed, other] = [await receiver(), await receiver()];
      const site = await formSite(`FORM_URLS=${listed.url}/in/*`);
      const paths = ['/in/../out', '/in/%2e%2e/out', '/in/..%2fout', '/in/%252e%252e/out', '/in/..;/out', '/out?/in/'];
      const elsewhere = [`${other.url}/in/a`, `${listed.url}@${other.url.slice(7)}/in/a`, '/in/a'];
      await expectRefused(site, 'form_url', [...paths.map((path) => listed.url + path), ...elsewhere]);
      expect([...listed.requests, ...other.requests]).to.eql([]);
    });

    it('shows form_fail after a redirect or silence', async () => {
      const { url, requests } = await receiver();
      const site = await formSite(`FORM_URLS=${url}/*\nSEND_TIMEOUT=1`, { 'data/sorry.html': 'Sorry' });
      const moved = await site.post({ form_url: `${url}/moved`, form_fail: '/sorry.html' });
      expect(moved).to.include({ status: 502, text: 'Sorry' });
      expect((await site.post({ form_url: `${url}/silent`, form_fail: '<b>' })).text).to.include('&lt;b&gt;');
      expect(requests.map((request) => request.url)).not.to.include('/elsewhere');
    });

    it('posts to a local URL through the gate, but not to itself', async () => {
      const site = await formSite('FORM_URLS=/*', {
        'cfg/SRELITE2.CFG': 'SEL_REQUIRES=take/private STAFF',
        'addons/take.ts': `import { text } from 'node:stream/consumers';
          let last = ''; export default async (ctx) => { ctx.body = ctx.method === 'POST' ? (last = await text(ctx.req)) : last; };`,
      });
      expect((await site.post({ form_url: '/take', form_format: 'arglist', a: '1' })).status).to.equal(200);
      for (const url of ['/take/private', '/$form'])
        expect((await site.post({ form_url: url, form_format: 'arglist', a: '2' })).status).to.equal(502);
      expect(await site.text('/take')).to.equal('a=1');
    });
  });

  describe('form_mail', () => {
    it('mails the one listed recipient, directly or by a listed gateway', async () => {
      const { port, mails } = await mailServer();
      const site = await formSite(`SMTP_PORT=${port}\nFORM_MAIL= *@research.example @127.0.0.1:stats@acme.example`);
      await expectRefused(site, 'form_mail', [
        'stats@acme.example',
        '@127.0.0.1:stats@research.example',
        'a@b.example,stats@research.example',
        'a@b.example\r\nBcc: stats@research.example',
        'a%b.example@research.example',
      ]);
      for (const to of ['stats@research.example', '@127.0.0.1:stats@acme.example'])
        expect((await site.post({ form_mail: to, form_format: 'stf', Bcc: 'x@b.example' })).status).to.equal(200);
      expect(mails.map(({ to }) => to)).to.eql([['stats@research.example'], ['stats@acme.example']]);
      expect(mails[0].body.trim()).to.equal('Bcc: x@b.example');
      expect(mails[0].head).not.to.include('b.example');
      expect((await site.post({ form_mail: 'nobody@research.example', a: '1' })).status).to.equal(502);
    });
  });

  describe('form_check', () => {
    const pages = {
      'data/check.shtml': `<!--#if empty=product -->Choose one<!--#create name=form_valid type=integer value=0 -->
        <!--#else --><!--#create name=form_valid type=integer value=1 --><!--#endif -->`,
      'data/yes.shtml': '<!--#create name=form_valid type=integer value=1 -->',
      'data/yes.txt': '<!--#create name=form_valid type=integer value=1 -->',
      'data/mute.shtml': '',
    };

    it('stores only what the page accepts, and has a message for a page with none', async () => {
      const site = await formSite(FILES, pages);
      expect((await site.post({ ...order, form_check: '/check.shtml' })).text).to.include('Choose one');
      const mute = await site.post({ ...order, form_check: '/mute.shtml', form_valid: '1', FORM_VALID: '1' });
      expect(mute.status).to.equal(422);
      expect(mute.text).to.include('not filled in correctly');
      await site.post({ ...order, form_check: '/check.shtml', product: 'pizza' });
      expect(site.stored('orders/a.csv')).to.equal('pizza\r\n');
    });

    it('takes neither a plain file nor a page that the client may not have', async () => {
      const site = await formSite(FILES, { ...pages, 'cfg/SRELITE2.CFG': 'SEL_REQUIRES=yes.shtml STAFF' });
      expect((await site.post({ ...order, form_check: '/yes.shtml' })).status).to.equal(401);
      expect((await site.post({ ...order, form_check: '/yes.txt' })).status).to.equal(404);
      expect(site.hasStored()).to.equal(false);
    });

    for (const line of ['FORM_FILES= /orders/*.csv check=/check.shtml', 'FORM_CHECK= /orders/* /check.shtml'])
      it(`cannot be left out or replaced after ${line}`, async () => {
        const site = await formSite(`FORM_FILES=/orders/a.csv\n${line}`, pages);
        for (const more of [{}, { form_check: '/yes.shtml' }, { form_file: '/ORDERS//%61.csv' }])
          expect((await site.post({ ...order, ...more })).status).to.equal(422);
        await site.post({ ...order, product: 'pizza' });
        expect(site.stored('orders/a.csv')).to.equal('pizza\r\n');
      });
  });

  describe('form_before and form_after', () => {
    it('call only listed hooks, which can change or stop the form', async () => {
      const site = await formSite(`${FILES}FORM_HOOKS=forms!before forms!after forms!stop`, {
        'filters/forms.ts': `import { readFileSync } from 'node:fs';
          export const before = (ctx, directory) => void directory.find('Request:/Arguments/a').write('1!');
          export const after = (ctx) => void ctx.set('X-Row', readFileSync(new URL('../var/forms/orders/a.csv', import.meta.url), 'utf8').trim());
          export const stop = () => 3;
          export const other = () => 0;`,
      });
      const hook = (name) => `exec=api module=forms function=${name}`;
      await expectRefused(site, 'form_after', [hook('other'), 'exec=api module=../forms function=before'], order);
      expect((await site.post({ ...order, form_before: hook('stop') })).status).to.equal(403);
      const done = await site.post({ ...order, a: 'x', form_before: hook('before'), form_after: hook('after') });
      expect(done.headers['x-row']).to.equal('1!');
    });
  });

  it('calls a REXX hook', async () => {
    const site = await formSite(`${FILES}FORM_HOOKS=rexx:*.cmd`, {
      'filters/yes.cmd': 'return 0',
      'filters/no.cmd': 'return 3',
    });
    await site.post({ ...order, form_before: 'exec=rexx module=no.cmd', a: '1' });
    await site.post({ ...order, form_before: 'exec=rexx module=yes.cmd', a: '2' });
    expect(site.stored('orders/a.csv')).to.equal('2\r\n');
  });

  describe('form_ok', () => {
    it('is escaped text, or a page that the client may have', async () => {
      const site = await formSite(FILES, {
        'cfg/SRELITE2.CFG': 'SEL_REQUIRES=private/* STAFF',
        'data/private/a.html': 'secret',
        'data/thanks.shtml': '<!--#set var="a" value="Thanks" --><!--#echo var="a" -->',
      });
      expect((await site.post({ ...order, form_ok: '/private/a.html' })).status).to.equal(401);
      expect(site.hasStored()).to.equal(false);
      expect((await site.post({ ...order, form_ok: '/thanks.shtml' })).text).to.equal('Thanks');
      expect((await site.post({ ...order, form_ok: '<script>' })).text).to.include('&lt;script&gt;');
    });
  });
});
