import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { createServer } from '../../server/index.ts';
import { siteWith } from '../faults/server-process.ts';
import { connect } from '../support/http.ts';
import { writeFiles } from '../support/site.ts';
import { writableSite, realm } from '../support/writes.ts';

const SITE = writableSite({
  core: 'TRUSTED_PROXIES=127.0.0.1\nLIMITTIMEINACTIVE=0.2\nLIMITTIMETOTAL=5',
  init: 'DIGEST_AUTH=1\nH2_UPLOAD_DIR=var/in\nRECORD_ALL=2\nHTACCESS=1\nDIR_DESCRIBE=1\nDEFAULTS=!DIR',
  realms: realm('staff', 'staff/*', 'Requires: STAFF'),
  files: {
    'cfg/USERS.CFG': 'ada secret STAFF',
    'cfg/users.txt': 'ada:secret',
    'data/long.txt': 'A line of text.\n'.repeat(200),
    'data/part.inc': 'part <!--#echo var="DOCUMENT_NAME" -->',
    'data/echo.shtml': '<!--#printenv --><!--#echo var="QUERY_STRING_UNESCAPED" --><!-- REPLACE BROWSER -->',
    'data/menu.map': 'rect /a.txt 0,0 90,40\ndefault /long.txt',
    'data/staff/a.txt': 'private',
    'addons/command.ts': `export default async (ctx) => {
      const text = (await ctx.sre.command('READ BODY')).toString();
      await ctx.sre.command(text, text.length % 2 ? 'message' : undefined).catch((error) => {
        if (typeof error.rc !== 'number') throw error;
      });
    };`,
  },
});

/** What the log says of a fault of ours, as opposed to one in the page or file. */
const OUR_FAULT =
  /TypeError|RangeError|URIError|Cannot read prop|is not a function|is not iterable|call stack|ERR_[A-Z]|\n\s+at /;

const request = (line, headers = '', body = '') =>
  `${line} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n${headers}Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;

/** `ask` gives the request for an input, and may first write it to a file. A client's text must never cause a 500. */
const served = (name, samples, ask, { longest = 15_000, mayFail = false } = {}) => ({
  name,
  samples,
  longest,
  async start() {
    const dir = siteWith(SITE);
    const errors = [];
    const server = await createServer({
      site: dir,
      port: 0,
      console: { log() {}, error: (line) => errors.push(line) },
    });
    let count = 0;
    return {
      async feed(text) {
        errors.length = 0;
        // A new folder each time, for what is read from a file is remembered for a moment.
        const folder = `f${count++}`;
        const save = (file, content = text) => (
          writeFiles(dir, { [`data/${folder}/${file}`]: content }),
          `/${folder}/`
        );
        const { socket, closed } = await connect(Number(new URL(server.url).port));
        socket.write(ask(text, save));
        const answer = await closed;
        assert.doesNotMatch(errors.join('\n'), OUR_FAULT);
        if (!mayFail) assert.ok(!/^HTTP\/1.1 50[03]/.test(answer), `${answer.slice(0, 12)}: ${errors.join('\n')}`);
      },
      async stop() {
        await server.close();
        rmSync(dir, { recursive: true });
      },
    };
  },
});

const page = (text, save) => request(`GET ${save('page.shtml')}page.shtml?day=sat`);
const oneLine = (text) => text.replace(/[^\t -~\x80-\uffff]/g, '');
const withHeaders = (line) => (text) =>
  request(line, `${text.split('\n').map(oneLine).filter(Boolean).join('\r\n')}\r\n`);
const FILE = { longest: 60_000 };

// No sample names a file to erase or write, a shell command or a URL to fetch, so no mutation can.
export const servedFormats = [
  served(
    '.htaccess',
    [
      'AuthType Basic\nAuthName "The cellar"\nAuthUserFile cfg/users.txt\nRequire valid-user\nRequire user ada "b c"\n',
      '<Limit GET POST>\nOrder deny,allow\nDeny from all\nAllow from 127.0.0.0/8 10.1 \\\n ::1\n</Limit>\nSatisfy any\n',
      '<Files "*.txt">\nRequire all denied\n</Files>\n<FilesMatch "\\.(txt|htm)$">\nRequire ip 127.0.0.1\n</FilesMatch>\n',
      '<IfModule mod_x.c>\nOptions -Indexes\nDirectoryIndex a.txt\nRedirect 301 /x /a.txt\nErrorDocument 404 /a.txt\n</IfModule>\n',
    ],
    (_text, save) => (
      save('a.txt', 'a'),
      request(`GET ${save('.htaccess')}a.txt`, 'Authorization: Basic YWRhOnNlY3JldA==\r\n')
    ),
    { ...FILE, mayFail: true },
  ),
  served(
    'image maps',
    [
      '# map\nrect /a.htm 0,0 9,4\ncircle b.htm 15,20 15,35\npoly http://example.org/ 0,0 40,0 20,40\npoint ../c 3,2\ndefault /\n',
    ],
    (_text, save) => request(`GET ${save('m.map')}m.map?20,20`),
    FILE,
  ),
  served(
    'includes',
    [
      '<!--#set var="t" value="a ${DOCUMENT_URI} \\$b" --><!--#echo encoding="url" var="t" --><!--#include virtual="/part.inc" -->',
      '<!--#if expr="$QUERY_STRING = /^day=(sat|su[mn]+){1,2}$/ && !(a < \'b c\')" -->x<!--#echo var="1" -->\n<!--#elif expr="-A /a.txt || $x" -->y<!--#else -->z<!--#endif -->',
      '<!--#config timefmt="%Y-%m-%d %10H %Z" sizefmt="bytes" errmsg="no" --><!--#flastmod virtual="/a.txt" --><!--#fsize file="page.shtml" --><!--#printenv -->',
      '<!--#set var="u" decoding="base64" encoding="entity" value="YQ==" --><!--#comment a --><!--#include file="page.shtml" -->',
    ],
    page,
    FILE,
  ),
  served(
    'keyphrases',
    [
      '<!-- INCLUDE /part.inc --><!-- REPLACE TIME --><!-- % HITS --><!-- REPLACE CREATION --><!-- OPTION 1 -->',
      "<!-- SELECT wordpos('STAFF', privset) > 0 -->a<!-- SELECT ELSE -->b<!-- SELECT END -->",
      "<!-- INTERPRET CODE say 1 + 2; say 'a' --><!-- INTERPRET FILE COUNTER.RXX COMMAS ORDINAL WIDTH=5 -->",
    ],
    page,
    FILE,
  ),
  served(
    'descriptions',
    ['<html><head><!-- c --><title>A &amp; b&#33;</title>\n<meta name="description" content=\'c d\'></head>'],
    (_text, save) => request(`GET ${save('a.htm')}`),
  ),
  served(
    'command strings',
    [
      ...[
        'FILE TYPE text/plain NOCACHE NAME data/a.txt',
        'VAR TYPE text/html NOWAIT',
        'STRING some text',
        'NODATA NOWAIT',
      ],
      ...[
        'SEND TYPE text/plain',
        'SEND COMPLETE',
        'CONTROL VAR x STATISTICS',
        'CONTROL RESET ALL',
        'READ HEADER CHUNK 10',
      ],
      ...[
        'HEADER NOAUTO ADD X-A: b',
        'HEADER DROP Date',
        'RESPONSE HTTP/1.1 404 Not here',
        'EXTRACT clientaddr elapsed',
      ],
      ...['QUERY selector', 'SET NETBUFFER OFF', 'SET LIMITBODY 10', 'AUDIT a line'],
    ],
    (text) => request('POST /command', '', text),
    FILE,
  ),
  served(
    'selectors and directives',
    [
      ...[
        '/staff/../a%2Etxt?x=1&y=%C3%A9',
        '/!RANGE:bytes=0-5,9-/long.txt',
        '/!RANGE:lines=1-2/long.txt',
        '/!DIR/staff/',
      ],
      ...['/!SENDAS_text_plain/!FORCE/a.txt', 'http://localhost:80/a.txt', '/menu.map?10,20', '/imagemap/menu.map?1,2'],
      ...[
        '/SENDFILE?file=/a.txt&force=1&header=Content-Language:%20en',
        '/counter?file=shop&width=5',
        '/echo.shtml?a+b%21',
      ],
      ...['/cgi-bin/none/more', '/drop/a/b.txt', '/~ada/'],
    ],
    (text) =>
      request(
        `${text.length % 8 ? 'GET' : 'PUT'} ${text.replace(/[^!-~]/gu, (c) => encodeURIComponent(c.toWellFormed()))}`,
      ),
  ),
  served(
    'ranges and conditions',
    [
      'Range: bytes=0-1, 5-9,-3\nIf-Range: "abc"',
      'Range: bytes=10-\nIf-None-Match: W/"a", "b"\nIf-Modified-Since: Sat, 01 Jan 2000 00:00:00 GMT',
      'If-Match: "a", *\nIf-Unmodified-Since: Sat, 01 Jan 2000 00:00:00 GMT\nCache-Control: no-cache, max-age=0',
      'Accept-Encoding: gzip;q=0.5, br, *;q=0\nA-IM: xrange, range;q=1\nRange: lines=1-2\nTE: gzip',
    ],
    withHeaders('GET /long.txt'),
  ),
  served(
    'credentials and cookies',
    [
      'Authorization: Basic YWRhOnNlY3JldA==\nCookie: a=b; c="d e"; f',
      'Authorization: Digest username="ada", realm="staff", nonce="abc.def", uri="/staff/a.txt", qop=auth, nc=00000001, cnonce="x\\"y", response="00ff", algorithm=SHA-256',
      "Authorization: Digest username*=UTF-8''ad%C3%A4, userhash=false, nonce=a, uri=/, response=a",
    ],
    withHeaders('GET /staff/a.txt'),
  ),
  served(
    'other headers',
    [
      'X-Forwarded-For: 192.0.2.1, [2001:db8::1]:80, 127.0.0.1\nX-Forwarded-Proto: https\nForwarded: for=192.0.2.1',
      'User-Agent: Mozilla/5.0 (X11; "a")\nReferer: http://example.org/a?b\nCookie: a=b; c=d\nAccept: text/html;q=1, */*',
      'Origin: http://localhost:80\nSec-Fetch-Site: same-origin\nUpgrade: websocket\nAccept-Charset: utf-8',
    ],
    withHeaders('GET /echo.shtml'),
  ),
  served(
    'host names',
    ['www.example.org.:8080', '[::ffff:127.0.0.1]:80'],
    (text) => `GET /a.txt HTTP/1.1\r\nHost: ${oneLine(text)}\r\nConnection: close\r\n\r\n`,
  ),
  served(
    'upload forms',
    [
      '--cut\r\nContent-Disposition: form-data; name="f"; filename="C:\\a\\b c.txt"\r\nContent-Type: text/plain\r\n\r\nabc\r\n--cut--\r\n',
    ],
    (text) => request('POST /put_file', 'Content-Type: multipart/form-data; boundary=cut\r\n', text),
  ),
];
