import { expect } from 'chai';
import { BOB, JOE, resourceErrors, startResources } from '../../support/resource-site.ts';
import { eventually } from '../../support/site.ts';

describe('a PowerWeb resource', () => {
  const FILES = ['a.txt', 'pub/b.txt', 'x/pub/c.html', 'x/public/ok1', 'public/ok2', 'public/no', 'my docs/d.htm'];
  for (const [pattern, named] of [
    ['*', FILES],
    ['e:', FILES],
    ['e:/pub/', ['pub/b.txt']],
    ['E:\\PUB\\', ['pub/b.txt']],
    ['/pub/', ['pub/b.txt']],
    ['/pub', ['pub/b.txt']],
    ['data/pub/', ['pub/b.txt']],
    ['*.htm*', ['x/pub/c.html', 'my docs/d.htm']],
    ['*/public/ok*', ['x/public/ok1', 'public/ok2']],
    ['/my docs/', ['my docs/d.htm']],
    ['/tmp/', []],
  ])
    it(`written ${pattern} names ${named.length} of the files`, async () => {
      const files = Object.fromEntries(FILES.map((name) => [`data/${name}`, 'x']));
      const site = await startResources(`Resource: ${pattern}\nAccess: negate`, files);
      const statuses = await site.statuses(...FILES.map((name) => encodeURI(`/${name}`)));
      expect(statuses).to.eql(FILES.map((name) => (named.includes(name) ? 403 : 200)));
    });

  for (const [line, status] of [
    ['Override: TRUE', 200],
    ['Override: FALSE', 401],
    ['OverrideAccess: No', 401],
    ['OverrideIndex: 0', 200],
  ])
    it(`with ${line} ${status === 200 ? 'yields' : 'does not yield'} its Access list to a later one`, async () => {
      const site = await startResources(
        `Resource: *\n${line}\nAccess: users=joe\n\nResource: /pub/\nTemplate: Default`,
      );
      expect(await site.statuses('/a.txt', '/pub/b.txt')).to.eql([401, status]);
    });

  it('takes settings from a template, its base, and a template for one section', async () => {
    const site = await startResources(
      `Resource: /pub/\nTemplate: Lists\n\nResource: /x/\nTemplateIndex: Lists\n
Template: Lists\nTemplate: Staff\nIndex: yes\nExclude: *.bak\n\nTemplate: Staff\nAccess: groups=staff`,
      { 'data/pub/c.bak': '', 'data/x/c.bak': '' },
    );
    expect(await site.statuses('/', ['/pub/', BOB])).to.eql([404, 401]);
    expect(await site.text('/pub/', JOE))
      .to.include('b.txt')
      .and.not.include('c.bak');
    expect(await site.text('/x/')).to.include('c.bak');
  });

  it('with the Admin template is for admin and superusers', async () => {
    const site = await startResources('Resource: *\nTemplate: Admin');
    const clients = ['admin:', 'joe:j', 'admin:a', 'root:r'].map((auth) => ['/a.txt', { auth }]);
    expect(await site.statuses(...clients)).to.eql([401, 401, 200, 200]);
  });

  it('has welcome pages, types and a largest size', async () => {
    const site = await startResources(
      'Resource: /pub/\nFileInfo/Welcome: home.htm, b.txt\nFileInfo: DefaultType=text/plain MaxSize=1 CaseSensitive=yes\nType: text/x-note *.nt',
      {
        'data/README': '',
        'data/pub/a.nt': '',
        'data/pub/b.NT': '',
        'data/pub/c.bin': '',
        'data/pub/big': 'x'.repeat(1025),
      },
    );
    expect(await site.text('/pub/')).to.equal('b');
    for (const [url, type] of Object.entries({
      '/README': 'text/html',
      '/pub/a.nt': 'text/x-note',
      '/pub/b.NT': 'application/n-triples',
      '/pub/c.bin': 'application/octet-stream',
    }))
      expect((await site.request(url)).headers['content-type'], url).to.include(type);
    const post = ['/pub/b.txt', { method: 'POST', body: 'x'.repeat(1025) }];
    expect(await site.statuses('/pub', '/pub/big', post)).to.eql([301, 403, 413]);
  });

  it('with AlwaysWelcome off lists a folder that is named without its slash', async () => {
    const site = await startResources('Resource: *\nAlwaysWelcome: off', { 'data/pub/index.htm': 'welcome' });
    expect(await site.text('/pub')).to.include('href="/pub/b.txt"');
    expect(await site.text('/pub/')).to.equal('welcome');
  });

  it('interprets .shtml, and .htm only under a template that says so, which opens no closed folder', async () => {
    const page = '<!--#include virtual="/a.txt" -->';
    const site = await startResources('Resource: /m/in/\nAccess: users=joe\n\nResource: /m/\nTemplate: Macro', {
      ...Object.fromEntries(['p.shtml', 'p.htm', 'm/p.htm', 'm/in/p.htm'].map((name) => [`data/${name}`, page])),
    });
    const urls = ['/p.shtml', '/p.htm', '/m/p.htm', '/sendfile?file=m/p.htm'];
    expect(await Promise.all(urls.slice(0, 3).map((url) => site.text(url)))).to.eql(['a', page, 'a']);
    expect(await site.text(urls[3])).not.to.include('#include');
    expect(await site.status('/m/in/p.htm')).to.equal(401);
  });

  it('lets a page run scripts only with the API sub-method, and never sends their source', async () => {
    const page = "<!--#script s -->say 'r'||'an'<!--#endscript --><!--#call rexx=s -->";
    const site = await startResources(
      `Resource: /m/\nTemplate: Macro\nResource: /x/\nTemplate: ExecHTTP\nAccess: users=\nAccess: negate submethods=API
Resource: /d/\nAccess: submethods=DOCUMENT`,
      Object.fromEntries(['p.shtml', 'm/p.htm', 'x/p.htm', 'd/p.shtml'].map((name) => [`data/${name}`, page])),
    );
    expect(await site.text('/m/p.htm')).to.include('ran');
    for (const url of ['/p.shtml', '/x/p.htm']) expect(await site.text(url), url).not.to.match(/\bran\b|say/);
    expect(await site.status('/d/p.shtml')).to.equal(403);
  });

  it('lets a page run a CGI script under ExecHTTP, but not under Macro', async () => {
    const page = '<!--#exec cgi="/cgi-bin/a.rex" -->';
    const site = await startResources('Resource: /m/\nTemplate: Macro\nResource: /x/\nTemplate: ExecHTTP', {
      'data/m/p.htm': page,
      'data/x/p.htm': page,
      'cgi-bin/a.rex': "say 'Content-Type: text/plain'; say ''; say 'output'",
    });
    expect(await site.text('/x/p.htm')).to.include('output');
    expect(await site.text('/m/p.htm')).not.to.include('output');
  });

  it('needs no configuration, answers image maps, and logs', async () => {
    const site = await startResources('', { 'data/m.map': 'rect /a.txt 0,0 9,9' });
    for (const name of ['$imagemap', '$ImageMap', 'cgi-bin/imagemap'])
      expect((await site.request(`/${name}/m.map?1,1`)).headers.location, name).to.match(/\/a.txt$/);
    await eventually(() => expect(site.read('var/access.log')).to.include('$ImageMap'));
  });

  for (const [config, message] of [
    ['Resource: *\nAcess: users=joe', ':2: unknown setting ACESS (did you mean ACCESS?)'],
    ['Resource: *\n\nAccess: users=joe', ':3: a block begins with'],
    ['Resource: *\n\nTemplate: Admin', ':3: this defines an empty template'],
    ['Resource: *\nTemplate: Nope', ':2: there is no template'],
    ['Template: A\nTemplate: B\n\nTemplate: B\nTemplate: A', 'is based on itself'],
    ['Resource: q:/pub/', 'DRIVES'],
    ['Resource: *\nAccess: users= joe', ':2: "joe" is not'],
    ['Resource: *\nAccess: users=, hosts=10.', 'with no item beside it'],
    ['Resource: *\nAccess: users=joe ; only joe', 'a line to itself'],
    ['Resource: *\nUserFile: NONE.IN', 'does not exist'],
  ])
    it(`is refused with "${message}"`, async () => expect(await resourceErrors(config)).to.include(message));
});
