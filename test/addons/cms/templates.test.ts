import { expect } from 'chai';
import { eventually, startErrors, startSite } from '../../support/site.ts';

const VARIABLES = `Desc: Club <news>
Variable: MYNAME 1
Variable: AGE N
Variable: STORY M
Variable: AGREED C
Variable: PHOTO F
Variable: COLOUR S red green
Variable: $ABSTRACT A
`;
const LIST = '<CMS:records><a href="<CMS:RECORD_URL>"><CMS:%MYNAME></a></CMS:records>';

const filesOf = (templates, read = '0') => ({
  'cfg/SRELITE2.CFG': 'LOAD_ADDON= cms cms',
  'cfg/cms/news.def': `${VARIABLES}Read: ${read}\nAdd: 0\nComment: 0\n`,
  ...Object.fromEntries(Object.entries(templates).map(([name, text]) => [`cfg/cms/${name}`, text])),
});
const newsSite = (templates, read = '0') => startSite(filesOf(templates, read));

const post = (site, url, fields) =>
  site.request(url, {
    method: 'POST',
    headers: { 'Content-Type': 'application/x-www-form-urlencoded' },
    body: new URLSearchParams(fields).toString(),
  });
const add = (site, fields, query = '') => post(site, `/cms/news/add${query}`, fields);
const attribute = (name, html) => new RegExp(`${name}="([^"]*)"`).exec(html)[1].replaceAll('&amp;', '&');

describe('A CMS template', () => {
  it('gives every string of an add-record response', async () => {
    const names =
      'SERIES DESC LENGTH TOTALRECORDS VARS VARSET VARNOTSET VARTYPES %MYNAME %$ABSTRACT %NOSUCH recid RECID CURRENT_DATETIME';
    const site = await newsSite({ 'Done.HTM': names.replaceAll(/(\S+) ?/g, '<CMS:$1>|') });
    const { text } = await add(site, { MYNAME: 'Zoë', $ABSTRACT: 'Short' }, '?respfile=done.htm');
    const values = text.split('|');
    expect(values.slice(0, 12)).to.deep.equal([
      'news',
      'Club &lt;news&gt;',
      '9',
      '1',
      'MYNAME AGE STORY AGREED PHOTO COLOUR $ABSTRACT',
      'MYNAME $ABSTRACT',
      'AGE STORY AGREED PHOTO COLOUR',
      '1 N M C F S A',
      'Zoë',
      'Short',
      '<CMS:%NOSUCH>',
      '<CMS:recid>',
    ]);
    expect(await site.text(`/cms/news/${values[12]}`)).to.include('Zoë');
    expect(values[13]).to.match(/^\w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT$/);
  });

  it('escapes a value, and never reads it again', async () => {
    const site = await newsSite({ 'ADD_RESP.HTM': '<CMS:%MYNAME>' });
    expect((await add(site, { MYNAME: '<CMS:DESC>"$&' })).text).to.equal('&lt;CMS:DESC&gt;&quot;$&amp;');
  });

  it('leads from a comment element through its form to every string of the response', async () => {
    const site = await newsSite({
      'ADD_RESP.HTM': '<CMS:RECID>',
      'NEWS.record.htm': `<CMS:comment ?FILE=file.htm ?RESPFILE=rfile.htm ?MODE=ADD>Click here</CMS:comment>
        <CMS:comments>[<CMS:$NAME>: <CMS:$COMMENT>]</CMS:comments>`,
      'file.htm': 'Ours <CMS:form><CMS:%NAME><CMS:%TITLE><CMS:%COMMENT></CMS:form>',
      'rfile.htm': '<CMS:#COMMENTS>|<CMS:$NAME>|<CMS:$TITLE>|<CMS:$LENGTH>|<CMS:$RECID>|<CMS:$COMMENT_ID>',
    });
    const id = (await add(site, { MYNAME: 'Ada' })).text;
    const form = await site.text(attribute('href', await site.text(`/cms/news/${id}`)));
    expect(form).to.match(/^Ours .*name="NAME".*name="TITLE".*name="COMMENT"/s);
    const { text } = await post(site, attribute('action', form), { NAME: '<Bo>', TITLE: 'Hi', COMMENT: 'Olé' });
    expect(text).to.match(new RegExp(`^1\\|&lt;Bo&gt;\\|Hi\\|4\\|${id}\\|[\\w.-]+$`));
    expect(await site.text(`/cms/news/${id}`)).to.include('[&lt;Bo&gt;: Olé]');
  });

  it('makes input fields in a form, which stay filled in after a mistake', async () => {
    const site = await newsSite({ 'form.htm': 'Ours <CMS:form><CMS:ERRORS><CMS:%MYNAME><CMS:%AGE></CMS:form>' });
    const form = await site.text('/cms/news/add?file=form.htm');
    expect(form).to.include('name="MYNAME"').and.not.include('name="STORY"');
    const { status, text } = await post(site, attribute('action', form), { MYNAME: 'Ada', AGE: 'old' });
    expect(status).to.be.oneOf([400, 422]);
    expect(text).to.match(/^Ours .*role="alert".*value="Ada"/s);
  });

  it('repeats a block for the records that a search finds', async () => {
    const site = await newsSite({ 'news.list.htm': `${LIST}<CMS:if ?NOTSET=RECORDS>No <CMS:QUERY></CMS:if>` });
    for (const MYNAME of ['Ada', 'Grace']) await add(site, { MYNAME });
    expect(await site.text('/cms/news/')).to.match(/Grace.*Ada/);
    expect(await site.text('/cms/news/?q=gra')).to.match(/^<a [^>]+>Grace<\/a>$/);
    expect(await site.text('/cms/news/?q=zed')).to.equal('No zed');
  });

  it('links to the next and the first page', async () => {
    const site = await newsSite({ 'news.list.htm': '<CMS:first>Newest</CMS:first><CMS:next>Older</CMS:next>' });
    let first = '';
    for (let count = 0; count < 60 && first === ''; count++) {
      await add(site, { MYNAME: 'Ada' });
      first = await site.text('/cms/news/');
    }
    expect(first).to.match(/^<a [^>]+>Older<\/a>$/);
    expect(await site.text(attribute('href', first))).to.match(/^<a [^>]+>Newest<\/a>$/);
  });

  it('must be in the folder, or nothing is stored', async () => {
    const site = await newsSite({ 'news.list.htm': '<CMS:TOTALRECORDS>', '../outside.htm': 'outside' });
    for (const option of ['file', 'respfile'])
      for (const name of ['none.htm', 'news.def', '../outside.htm', './news.list.htm']) {
        expect((await add(site, { MYNAME: 'Ada' }, `?${option}=${name}`)).status).to.be.oneOf([400, 404]);
        expect(await site.status(`/cms/news/add?${option}=${name}`)).to.be.oneOf([400, 404]);
      }
    expect(await site.text('/cms/news/')).to.equal('0');
  });

  it('shows no other record or comment to a client who may not read', async () => {
    const all = `${LIST}<CMS:comments><CMS:$COMMENT></CMS:comments><CMS:%MYNAME><CMS:VARSET>`;
    const site = await newsSite({ 'all.htm': all, 'ADD_RESP.HTM': '<CMS:comment>c</CMS:comment>' }, 'STAFF');
    const comment = attribute('href', (await add(site, { MYNAME: 'Secret' })).text);
    await post(site, comment, { NAME: 'Bo', COMMENT: 'Secret' });
    expect((await add(site, { MYNAME: 'Mine' }, '?respfile=all.htm')).text).to.equal('MineMYNAME');
    const pages = [
      await site.request('/cms/news/add?file=all.htm'),
      await site.request(`${comment}?file=all.htm`),
      await post(site, `${comment}?respfile=all.htm`, { NAME: 'Bo', COMMENT: 'Mine' }),
    ];
    for (const { text } of pages) expect(text).not.to.include('Secret');
  });

  it('takes effect when it is saved', async () => {
    const site = await newsSite({});
    site.write({ 'cfg/cms/NEWS.LIST.HTM': 'New <CMS:TOTALRECORDS>' });
    await eventually(async () => expect(await site.text('/cms/news/')).to.equal('New 0'));
  });

  it('has an unclosed block reported with its line', async () => {
    const errors = await startErrors(filesOf({ 'a.htm': '<p>\n<CMS:records>' }));
    expect(errors).to.match(/cfg\/cms\/a\.htm:2: .*has no <\/CMS:records>/);
  });
});
