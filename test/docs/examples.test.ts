import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { repository, runCli } from '../support/cli.ts';
import { makeFolder, startSite } from '../support/site.ts';
import { examplesOf, readPage } from './manual.ts';

const tsx = import.meta.resolve('tsx');

describe("the manual's examples", () => {
  it('configure a realm, a list and hosts', async () => {
    const site = await startSite({ ...examplesOf('docs/configuration.md'), 'sites/club/index.html': 'club' });
    expect((await site.request('/annual%20reports/a')).headers['www-authenticate']).to.include('Room #4; staff only');
    expect(await site.text('/', { headers: { host: 'club.example.org' } })).to.equal('club');
    expect(await site.text('/', { headers: { host: 'a.lab.example.org' } })).to.include('Index of');
  });

  it('protect folders', async () => {
    const files = { 'data/staff/a': '', 'data/staff/notices/a': '', 'data/staff/pay/a': '' };
    const site = await startSite({ ...examplesOf('docs/access-control.md'), ...files });
    expect(await site.status('/staff/a')).to.equal(401);
    expect(await site.status('/staff/a', { auth: 'guest:x' })).to.equal(401);
    expect(await site.status('/staff/notices/a')).to.equal(200);
    expect(await site.status('/staff/pay/a', { auth: 'ada:correct horse' })).to.equal(200);
  });

  it('rewrite, redirect, and serve from elsewhere', async () => {
    const remote = await startSite({ 'data/a': 'remote' });
    const rules = examplesOf('docs/aliases-and-documents.md')['cfg/SRELITE2.CFG'];
    const site = await startSite({
      'cfg/SRELITE2.CFG': rules.replace('http://127.0.0.1:3000', remote.url),
      'data/releases/2.1/a': 'release',
      'shared/manuals/a': 'manual',
      'shared/terms.txt': 'terms',
    });
    const texts = await Promise.all(['/latest/a', '/manuals/a', '/terms', '/app/a'].map((url) => site.text(url)));
    expect(texts).to.deep.equal(['release', 'manual', 'terms', 'remote']);
    expect((await site.request('/wiki/a?b')).headers.location).to.equal('https://wiki.example.org/a?b');
    expect(await site.status('/news.htm')).to.equal(301);
  });

  it('work as a filter, addons, a hook and an instance manipulation module', async () => {
    const site = await startSite({
      ...examplesOf('docs/writing-a-filter.md'),
      ...examplesOf('docs/commands.md'),
      'cfg/SRE2003.CFG': 'FILTER=greet.ts srelite\nPRE_REQUEST=no-frames.ts\nIM_TYPES=PREVIEW preview.ts',
      'data/a.txt': '0123456789',
    });
    expect(await site.text('/greet')).to.equal('Hello, 127.0.0.1');
    expect(await site.text('/rooms/12')).to.equal('{"room":"12"}');
    expect(await site.text('/size', { method: 'POST', body: 'abc' })).to.equal('3 bytes by POST');
    expect((await site.request('/a.txt')).headers['x-frame-options']).to.equal('DENY');
    expect(await site.request('/a.txt', { headers: { 'a-im': 'preview' } })).to.include({ status: 226, text: '01234' });
  });

  it('test a filter and embed the server', async () => {
    const dir = makeFolder({
      ...examplesOf('docs/writing-a-filter.md'),
      'cfg/SRE2003.CFG': 'FILTER=greet.ts srelite',
      'data/': '',
      'package.json': '{ "type": "module" }',
    });
    mkdirSync(path.join(dir, 'node_modules'));
    symlinkSync(repository, path.join(dir, 'node_modules/sreserve'));
    const run = (file) => promisify(execFile)(process.execPath, ['--import', tsx, file], { cwd: dir });
    expect((await run('greet.test.ts')).stderr).to.equal('');
    expect((await run('embed.ts')).stdout).to.match(/^200$/m);
  }).timeout(60_000);

  it('show what explain prints for the sample site', async () => {
    const { stdout } = await runCli(['explain', '/members/']);
    const withoutLines = (text) => text.replaceAll(/:\d+\)/g, ')');
    expect(withoutLines(readPage('docs/command-line.md'))).to.include(`/members/\n${withoutLines(stdout)}\`\`\``);
  });
});
