import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { expect } from 'chai';
import { startCli } from '../../../support/cli.ts';
import { eventually, makeFolder, startSite } from '../../../support/site.ts';

const SAMPLE = String.raw`package Sample;
use POSIX qw(getpid abort);
use File::Basename qw(basename);
my $count = 0;
sub Count { print ++$count; 0 }
sub Pid { print $$; 0 }
sub Tree {
  my ($parcel) = @_;
  for (my $node = WebPerl::Child(WebPerl::GetServer($parcel)); $node; $node = WebPerl::Sibling($node)) {
    WebPerl::Print('<li>' . WebPerl::Name($node));
  }
  return 0;
}
sub Echo { print WebPerl::ReadBinary(WebPerl::GetArguments($_[0]), 'a'); 0 }
sub Die { print 'partial'; die 'broken' }
sub Exit { exit 0 }
sub Crash { kill 'SEGV', $$; sleep 5 }
sub Flood { print 'x' x 100_000 while 1 }
sub Spin {
  my $child = fork || exec 'sleep', '60';
  open my $file, '>', '../pids.new'; print $file "$$ $child"; close $file; rename '../pids.new', '../pids';
  1 while 1;
}
sub Gone { WebPerl::WriteInteger($_[0], 'Request:/StatusCode', 410); 3 }
sub Refuse { WebPerl::WriteInteger($_[0], 'Request:/StatusCode', 403); 3 }
sub _private { print 'private'; 0 }
sub import { print 'private'; 0 }
1;
`;

const filesOf = (files = {}, settings = '', resources = '') => ({
  'cfg/SRE2003.CFG': `FILTER=powerweb\n${settings}`,
  'cfg/POWERWEB.CFG': `Resource: /*\nTemplate: ExecHTTP\n\n${resources}`,
  'perl-bin/Sample.pm': SAMPLE,
  'data/index.html': 'home',
  ...files,
});
const start = (...args) => startSite(filesOf(...args));
const page = (code) => `<!--#script S -->\n${code}\n<!--#endscript -->[<!--#call perl=S -->]`;
const logged = (site, pattern) => eventually(() => expect(site.errors.join('\n')).to.match(pattern));
const spinning = (dir) => eventually(() => readFileSync(`${dir}/pids`, 'utf8').split(' '));
const isRunning = (pid) => existsSync(`/proc/${pid}`) && !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
const ended = (pids) => eventually(() => expect(pids.filter(isRunning)).to.deep.equal([]));

describe('WebPerl', () => {
  it('runs an embedded script where it is called, with print and Print in order', async () => {
    const code = `print 'a'; WebPerl::Print('b'); printf '%03d', 7; syswrite STDOUT, 'c';
      my ($parcel) = WebPerl::GetParcel(); WebPerl::AppendText($parcel, 'Request:/Result', 'd'); print STDOUT 'e'; return 0;`;
    const site = await start({ 'data/a.shtml': page(code) });
    expect(await site.text('/a.shtml')).to.equal('[ab007cde]');
  });

  it('calls Sample!Tree by URL and by both forms of #exec, whatever the case of the file', async () => {
    const site = await start({
      'data/a.shtml': '<!--#exec perl=Sample!Tree -->|<!--#exec perl=/example/perl-bin/Sample!Tree -->',
      'perl-bin/lower.pm': 'package Lower; sub Name { print WebPerl::GetFunction(); 0 } 1;',
    });
    const tree = await site.text('/example/perl-bin/Sample!Tree');
    expect(tree).to.contain('<li>DocumentRoot');
    expect(await site.text('/a.shtml')).to.equal(`${tree}|${tree}`);
    expect(await site.text('/perl-bin/Lower!Name')).to.equal('Name');
  });

  it('creates, reads, writes, walks and deletes variables', async () => {
    const code = `my $r = WebPerl::GetRequest(WebPerl::GetParcel());
      WebPerl::NewList($r, 'L'); my $l = WebPerl::Find($r, 'L');
      WebPerl::NewInteger($l, 'i', 1); WebPerl::NewFloat($l, 'f', 1); WebPerl::NewText($l, 't', 'a');
      WebPerl::WriteInteger($l, 'i', 2); WebPerl::WriteFloat($l, 'f', 2.5); WebPerl::AppendText($l, 't', 'b');
      print join ',', WebPerl::ReadInteger($l, 'i'), WebPerl::ReadFloat($l, 'f'), WebPerl::ReadText($l, 't'),
        WebPerl::Size($l), WebPerl::Name(WebPerl::Parent(WebPerl::Child($l))), WebPerl::Delete($l),
        WebPerl::Find($r, 'L'), WebPerl::GetError(); 0`;
    const site = await start({ 'data/a.shtml': page(code) });
    expect(await site.text('/a.shtml')).to.equal('[2,2.5,ab,3,L,1,0,there is no variable L]');
  });

  it('lets Interpret lead back to Perl, even with one process', async () => {
    const code = `print '('; WebPerl::Interpret(WebPerl::GetParcel(), '<!' . '--#exec perl=Sample!Count --' . '>'); print ')'; 0`;
    const site = await start({ 'data/a.shtml': page(code) }, 'PERL_PROCESSES=1');
    expect(await site.text('/a.shtml')).to.equal('[(1)]');
  });

  it('passes every byte unchanged, and keeps concurrent requests apart', async () => {
    const site = await start({}, 'PERL_PROCESSES=2');
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    const { body } = await site.request(`/perl-bin/Sample!Echo?a=${bytes.toString('hex').replace(/../g, '%$&')}`);
    expect(body).to.deep.equal(bytes);
    const numbers = Array.from({ length: 30 }, (_, number) => String(number));
    expect(await Promise.all(numbers.map((n) => site.text(`/perl-bin/Sample!Echo?a=${n}`)))).to.deep.equal(numbers);
    const pids = await Promise.all(numbers.map(() => site.text('/perl-bin/Sample!Pid')));
    expect(new Set(pids).size).to.be.at.most(2);
  });

  it('gives a URL only the public functions that a package of perl-bin defines, and never its source', async () => {
    const site = await start({ 'data/example/perl-bin/Other.pm': 'secret' });
    const names = 'Sample!_private Sample!import Sample!abort Sample!basename Sample!can Sample!None POSIX!getpid';
    for (const name of `${names} WebPerl!Print main!exit Sample.pm Sample Other.pm`.split(' '))
      expect(await site.status(`/example/perl-bin/${name}`), name).to.equal(404);
  });

  it('holds a rule on a script for each of its spellings, and for #exec by URL', async () => {
    const site = await start(
      { 'data/a.shtml': '<!--#exec perl=/example/perl-bin/Sample!Tree -->' },
      '',
      'Resource: /perl-bin/Sample!Tree\nAccess: users=boss\n',
    );
    for (const url of ['/perl-bin/Sample!Tree', '/perl-bin/sample.pm!Tree', '/example/perl-bin/Sample!Tree'])
      expect(await site.status(url), url).to.be.oneOf([401, 403]);
    expect(await site.text('/a.shtml')).not.to.contain('<li>');
  });

  it('keeps a package compiled until it changes, and never keeps a module', async () => {
    const site = await start({ 'perl-bin/m.pl': 'print ++$n; sub More { print "!"; 0 } 0' });
    const texts = [];
    for (const name of ['Sample!Count', 'Sample!Count', 'm.pl', 'm.pl!More'])
      texts.push(await site.text(`/perl-bin/${name}`));
    expect(texts).to.deep.equal(['1', '2', '1', '1!']);
    site.write({ 'perl-bin/Sample.pm': SAMPLE.replace('$count = 0', '$count = 50') });
    expect(await site.text('/perl-bin/Sample!Count')).to.equal('51');
  });

  it('compiles afresh and warns when caching is off', async () => {
    const site = await start({ 'data/a.shtml': page('my $x; print "a$x"; 0') }, 'PERL_CACHE=0');
    expect((await site.text('/perl-bin/Sample!Count')) + (await site.text('/perl-bin/Sample!Count'))).to.equal('11');
    expect(await site.text('/a.shtml')).to.equal('[a]');
    await logged(site, /uninitialized.*a\.shtml line 2/);
  });

  it('leaves nothing of one script to the next, and nothing of the environment', async () => {
    const code = `print $x, $main::y, $ENV{LEFT}, $ENV{HOME}, $_, 'ok'; system 'echo stray';
      $x = $main::y = $ENV{LEFT} = $_ = $\\ = 'left'; close STDOUT; select STDERR; 0`;
    const site = await start({ 'data/a.shtml': page(code) });
    expect([await site.text('/a.shtml'), await site.text('/a.shtml')]).to.deep.equal(['[ok]', '[ok]']);
    await logged(site, /stray/);
  });

  it('fails one request for die, exit, a crash, a syntax error or endless output, and logs where', async () => {
    const site = await start({ 'perl-bin/Bad.pm': 'package Bad;\nsub F { if ( }\n1;' });
    for (const [name, pattern] of Object.entries({
      'Sample!Die': /broken at .*Sample\.pm line 15/,
      'Sample!Exit': /called exit.*Sample\.pm line 16/,
      'Sample!Crash': /Sample\.pm!Crash.*SIGSEGV/,
      'Sample!Flood': /limit.*Sample\.pm line 18/,
      'Bad!F': /Bad\.pm line 2/,
    })) {
      expect(await site.status(`/perl-bin/${name}`), name).to.equal(500);
      await logged(site, pattern);
      expect(await site.text('/perl-bin/Sample!Echo?a=fine')).to.equal('fine');
    }
  });

  it('fails only the directive when an embedded script dies', async () => {
    const site = await start({ 'data/a.shtml': `\n\n${page('die "oops";')}after` });
    expect(await site.text('/a.shtml')).to.match(/error.*after$/);
    await logged(site, /oops at .*a\.shtml line 4/);
  });

  it('answers with the StatusCode of a script or a hook that returns HOOK_ERROR', async () => {
    const site = await start({}, '', 'Resource: /index.html\nAccessControl: perl=Sample!Refuse\n');
    expect(await site.status('/perl-bin/Sample!Gone')).to.equal(410);
    expect(await site.status('/index.html')).to.equal(403);
  });

  for (const [setting, status] of [
    ['PERL_TIMEOUT=1', 500],
    ['LIMITTIMETOTAL=1', 503],
  ])
    it(`kills a script and its children at ${setting}`, async () => {
      const site = await start({}, setting);
      expect(await site.status('/perl-bin/Sample!Spin')).to.equal(status);
      await ended(await spinning(site.dir));
    });

  it('frees the process when the client hangs up', async () => {
    const site = await start({}, 'PERL_PROCESSES=1');
    const socket = connect(site.port, '127.0.0.1');
    socket.write('GET /perl-bin/Sample!Spin HTTP/1.1\r\nHost: localhost\r\n\r\n');
    const pids = await spinning(site.dir);
    socket.resetAndDestroy();
    await ended(pids);
    expect(await site.text('/perl-bin/Sample!Count')).to.equal('1');
  });

  it('ends idle processes at a reload and at shutdown', async () => {
    const site = await start();
    const first = await site.text('/perl-bin/Sample!Pid');
    await site.reload();
    await ended([first]);
    const second = await site.text('/perl-bin/Sample!Pid');
    expect(isRunning(second)).to.equal(true);
    await site.close();
    await ended([second]);
  });

  it('ends a busy script and its children when the server is killed', async () => {
    const dir = makeFolder(filesOf());
    const { child: server, url } = await startCli([dir]);
    fetch(`${url}/perl-bin/Sample!Spin`).catch(() => undefined);
    const pids = await spinning(dir);
    server.kill('SIGKILL');
    await ended(pids);
  });

  it('says that Perl is missing, and serves the rest of the site', async () => {
    const site = await start({ 'data/a.shtml': `${page('1')}after` }, 'PERL_PROGRAM=no-such-perl');
    expect(await site.status('/perl-bin/Sample!Tree')).to.equal(500);
    expect(await site.text('/a.shtml')).to.match(/error.*after$/);
    expect(await site.text('/')).to.equal('home');
    await logged(site, /Perl is not installed/);
  });
});
