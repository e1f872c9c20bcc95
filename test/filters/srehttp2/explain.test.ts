import { readdirSync } from 'node:fs';
import { expect } from 'chai';
import { realm } from '../../support/access-site.ts';
import { runCli } from '../../support/cli.ts';
import { makeFolder } from '../../support/site.ts';
import { filesOf, rexx } from './site.ts';

describe('sreserve explain under SREhttp/2', () => {
  const marking = rexx("call lineout 'ran.txt', 'x'");
  const files = filesOf({
    'SREHTTP2.CFG': 'REQUIRES_DEFAULT=0\nHTACCESS=1',
    'ATTRIBS.CFG': realm('up', 'up/*', '0', 'Permissions: PUT') + realm('e', 'e.txt', '0', 'Option: exec mark.rex'),
    'cgi-bin/mark.cmd': marking,
    'filters/mark.rex': marking,
    'data/e.txt': '',
    'data/staff/a.txt': '',
    'data/staff/.htaccess': 'AuthUserFile people\nRequire valid-user',
    'data/staff/people': 'ann:plum',
  });
  const cases = [
    ['a CGI script', ['/cgi-bin/mark.cmd/x'], /the script is cgi-bin\/mark.cmd[^]*not tried/],
    ['a PUT', ['/up/new.txt', '--method', 'PUT'], /would create .*new.txt[^]*201/],
    ['an EXEC procedure', ['/e.txt'], /mark.rex/],
    ['an access file that refuses', ['/staff/a.txt'], /GET is refused.*\.htaccess[^]*401/],
    ['an access file that admits', ['/staff/a.txt', '--user', 'ann'], /GET is allowed.*\.htaccess[^]*200/],
  ];

  for (const [subject, args, expected] of cases)
    it(`explains ${subject}, and writes nothing`, async () => {
      const dir = makeFolder(files);
      const before = readdirSync(dir, { recursive: true });
      const { stdout, stderr } = await runCli(['explain', ...args, '--site', dir], { cwd: dir });
      expect(stdout + stderr).to.match(expected);
      expect(readdirSync(dir, { recursive: true })).to.eql(before);
    });
});
