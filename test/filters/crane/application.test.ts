import { expect } from 'chai';
import { APP_KEYS } from '../../../filters/crane/application.ts';
import { parseExpression } from '../../../filters/crane/expression/parse.ts';
import { readPage } from '../../docs/manual.ts';
import { as, craneErrors, repositories, startCrane } from '../../support/crane-site.ts';

const ERRORS = {
  'r:\n  read-acess:\n    public: true': ':4: unknown key read-acess (did you mean read-access?)',
  'r.pahts.secret:\n  read-access:': ':3: unknown key pahts (did you mean paths?)',
  'r:\n  paths:\n    p:\n      write-access:\n        public: true': ':7: public: true is not allowed under a parent',
  'r.read-access:\n  network: ::1\n  public: true': ':5: public: true cannot be combined with network',
  'r.read-access:\n  any-authenticated-user: true\n  groups: A': ':4: any-authenticated-user: true cannot be combined',
  'r.read-access:\n  public: true\n  public: false': ':5: this is already set',
  'r.read-access.public: maybe': ':3: expected true or false',
  'r.read-access.network: example.org': ':3: example.org is not a numeric IP address',
  'r.read-access.expression: #{true}': ':3: expression: it is empty',
  'r.read-access.expression: "#{T(java.lang.Runtime)}"': ':3: expression: expected groups, claims or a literal, not T',
  'r.paths:\n  a/b:': ':4: "a/b" is not the name of one file or folder',
  'r:\nR:': ':4: R is the same as r',
  'login:': ":3: /login is one of the server's own addresses",
  'r: [': 'not valid YAML',
  'r: &a {paths: {p: *a}}': 'nests too deeply',
};

describe('application.yml', () => {
  for (const [lines, message] of Object.entries(ERRORS))
    it(`is refused with ${message}`, async () => {
      expect(await craneErrors(repositories(lines)))
        .to.include('cfg/application.yml:')
        .and.include(message);
    });

  it('takes lists of named blocks, dotted names, other spellings and placeholders', async () => {
    const yaml = repositories('- name: v1.2\n  readAccess:\n    users: ${NO_SUCH_VARIABLE:jeff}, jack');
    const site = await startCrane(yaml, { 'data/v1.2/f': 'f' });
    expect([await site.status('/v1.2/f', as('jeff')), await site.status('/v1.2/f', as('sci'))]).to.eql([200, 404]);
  });

  it("has every key in the manual, and the manual's example works", async () => {
    const page = readPage('docs/crane.md');
    for (const key of APP_KEYS) expect(page).to.include(`\`${key}\``);
    const site = await startCrane(/```yaml\n(.*?)```/s.exec(page)[1], { 'data/lab/inbox/': '' });
    expect(await site.status('/lab/inbox/a', as('jeff', { method: 'PUT' }))).to.equal(201);
    expect(await site.status('/lab/inbox/a', as('jeff'))).to.equal(404);
  });

  it('has expressions with the meaning that SpEL gives them', () => {
    const scope = { groups: ['A'], claims: { n: 3, mail: "o'b@lab.example", realm: { roles: ['x'] } } };
    const run = (source) => parseExpression(`#{${source}}`)(scope);
    for (const source of [
      'true or false and false',
      "NOT groups.contains('b') && groups.contains('a')",
      "claims['n'] ge 3 and claims.n < 3.5 and claims.n != '3'",
      "claims['realm']['roles'][0] == 'x' and {1, 3}.contains(claims.n)",
      "claims.mail.startsWith('o''b') and claims['constructor'] == null and claims.none?.size() == null",
    ])
      expect(run(source), source).to.equal(true);
    for (const source of ['claims.n', 'claims.none > 1', '!claims.none'])
      expect(() => run(source), source).to.throw('expected');
  });
});
