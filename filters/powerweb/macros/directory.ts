import { clientName } from '../../../server/http/client-name.ts';
import type { Exchange } from '../../../server/http/exchange.ts';
import { toBytes } from '../../../server/http/percent.ts';
import { sourceOf } from '../../../server/http/source.ts';
import { softwareOf } from '../../../server/response/delivery.ts';
import { formatTime } from '../../shared/includes/strftime.ts';
import { readFields, type Field } from './fields.ts';
import { Variable, VariableError, type VariableKind } from './variable.ts';

const TIME = '%Y/%m/%d %H:%M:%S';
const HOST_NAMES_KEPT = 1000;
const WRITABLE = { isReadOnly: false };
const CREDENTIALS = /^(proxy-)?authorization$/;
const FRAMING = /^(content-length|transfer-encoding|connection|keep-alive|upgrade|trailer)$/i;
export const DRIVE_PATH = /^(\w+):\/?(.*)$/s;

/** The variables of one request. All text is in byte strings. */
export interface Directory {
  readonly config: Variable;
  readonly server: Variable;
  readonly connection: Variable;
  readonly request: Variable;
  readonly parameters: Variable;
  /** Argument:/, which is Request:/Argument/. Empty until `load` or `setFields`. */
  readonly arguments: Variable;
  /** Request:/Result: output that is not yet sent. */
  readonly result: Variable;
  /** Request:/StatusCode, if anything has written it. */
  readonly status: number | undefined;
  /** A path with a drive, or one below `from`. */
  find(path: string, from?: Variable): Variable | undefined;
  /** Gives a fact to Request:/, such as Resource, SubMethod or AuthenticatePassword. Takes ordinary text. */
  setRequest(name: string, text: string): void;
  /** Reads the query and a posted form, once. */
  load(): Promise<void>;
  /** In place of `load`, for a caller that has read the form itself. Takes ordinary text. */
  setFields(fields: Iterable<Field>): void;
  /** Fetches what is slow to get, if the text mentions it: the fields, and the client's host name. */
  prepare(mention: string): Promise<void>;
}

type Facts = Record<string, () => string | number>;

function provideAll(list: Variable, kind: VariableKind, facts: Facts): void {
  for (const [name, fact] of Object.entries(facts))
    list.provide(name, kind, '', { get: () => toBytes(String(fact())) });
}

function drive(name: string, texts: Facts, integers: Facts, isReadOnly = true): Variable {
  const list = new Variable(name, 'list', undefined, { isReadOnly });
  provideAll(list, 'text', texts);
  provideAll(list, 'integer', integers);
  return list;
}

/** Settings are named one by one, so that no password can ever be among them. */
const configDrive = ({ configuration }: Exchange): Variable =>
  drive(
    'Config',
    {
      LocalTime: () => formatTime(TIME, Date.now(), 'local'),
      GMTTime: () => formatTime(TIME, Date.now(), 'gmt'),
      Version: () => softwareOf(configuration.settings).long,
      ServerRoot: () => configuration.siteDir,
      ConfigFile: () => 'cfg/POWERWEB.CFG',
    },
    { GMTSet: () => 1, GMTOffset: () => new Date().getTimezoneOffset() * 60, PID: () => process.pid },
  );

const serverDrive = (exchange: Exchange): Variable =>
  drive(
    'Server',
    {
      DocumentRoot: () => exchange.host.dataDir,
      Protocol: () => 'HTTP',
      Address: () => sourceOf(exchange).serverAddress,
      Host: () => exchange.hostName,
    },
    { Port: () => exchange.connection.serverPort, AutoStart: () => 1 },
  );

const connectionDrive = ({ client, connection }: Exchange, remoteHost: () => string): Variable =>
  drive(
    'Connection',
    {
      RemoteAddress: () => client.address,
      RemoteHost: remoteHost,
      LocalAddress: () => connection.serverAddress,
      LocalHost: () => connection.serverAddress,
      LastAccept: () => formatTime(TIME, performance.timeOrigin + connection.acceptedAt, 'local'),
    },
    {
      BytesRead: () => connection.socket.bytesRead,
      BytesSent: () => connection.socket.bytesWritten,
      Elapsed: () => Math.round(performance.now() - connection.acceptedAt),
      Errors: () => 0,
      Requests: () => connection.requests,
    },
  );

function provideHeaders(request: Variable, { req, res }: Exchange): void {
  const headers = request.provide('Header', 'list');
  const received = headers.provide('In', 'list');
  for (const [name, value] of Object.entries(req.headers))
    if (!CREDENTIALS.test(name)) received.provide(name, 'text', String(value));
  headers.provide('Out', 'list', '', {
    ...WRITABLE,
    onWrite(name, value) {
      if (FRAMING.test(name) || !/^[\w-]+$/.test(name) || /[^\t -~\x80-\xff]/.test(value ?? '') || res.headersSent)
        throw new VariableError(`the header ${name} cannot be given that value`);
      if (value) res.setHeader(name, value);
      else res.removeHeader(name);
    },
  });
}

function requestDrive(exchange: Exchange, argumentText: () => string): Variable {
  const request = drive(
    'Request',
    {
      Protocol: () => 'HTTP',
      Method: () => exchange.method,
      URL: () => `/${exchange.selector.path}`,
      Resource: () => exchange.fileUsed ?? '',
      SubMethod: () => '',
    },
    {
      BytesRead: () => Number(exchange.req.headers['content-length'] ?? 0),
      BytesSent: () => exchange.bytesSent,
      Elapsed: () => Math.round(performance.now() - exchange.startedAt),
    },
    false,
  );
  request.provide('ArgumentText', 'text', '', { get: argumentText });
  const facts = {
    AuthenticateUser: () => toBytes(exchange.identity.user ?? ''),
    AuthenticateType: () => (exchange.identity.user === undefined ? '' : 'Basic'),
    AuthenticatePassword: () => '',
  };
  for (const [name, fact] of Object.entries(facts)) {
    let written: string | undefined;
    request.provide(name, 'text', '', {
      ...WRITABLE,
      get: () => written ?? fact(),
      onWrite: (_, value) => (written = value),
    });
  }
  request.provide('AutoHeaders', 'integer', '1', WRITABLE);
  request.provide('ImmediateWrite', 'integer', '0', WRITABLE);
  provideHeaders(request, exchange);
  return request;
}

function createDirectory(exchange: Exchange): Directory {
  let argumentText = exchange.selector.query ?? '';
  let remoteHost = exchange.client.address;
  let status: number | undefined;
  let loading: Promise<void> | undefined;

  const request = requestDrive(exchange, () => argumentText);
  request.provide('StatusCode', 'integer', '200', {
    ...WRITABLE,
    onWrite(_, value = '') {
      if (!/^[2-5]\d\d$/.test(value)) throw new VariableError('StatusCode must be from 200 to 599');
      status = Number(value);
    },
  });
  const fieldList = request.provide('Argument', 'list');
  const drives = {
    request,
    arguments: fieldList,
    config: configDrive(exchange),
    server: serverDrive(exchange),
    connection: connectionDrive(exchange, () => remoteHost),
    parameters: new Variable('Parameter', 'list'),
  };
  const byName = new Map(
    Object.entries({ ...drives, argument: fieldList, connect: drives.connection, parameter: drives.parameters }),
  );

  /** The values of a repeated field, as from a list box, are joined with commas. */
  function keep(fields: readonly Field[]): void {
    fieldList.empty();
    for (const [name, value] of fields) {
      const earlier = fieldList.member(name);
      if (name !== '') fieldList.provide(name, 'text', earlier ? `${earlier.read()},${value}` : value);
    }
  }

  const load = (): Promise<void> =>
    (loading ??= readFields(exchange).then(({ fields, text }) => {
      argumentText = text;
      keep(fields);
    }));

  return {
    ...drives,
    result: request.provide('Result', 'text', '', WRITABLE),
    get status() {
      return status;
    },
    find(path, from) {
      const [, name = '', rest = ''] = DRIVE_PATH.exec(path) ?? [];
      const root = byName.get(name.toLowerCase());
      return root ? root.find(rest) : from?.find(path);
    },
    setRequest: (name, text) =>
      void request.provide(name, 'text', toBytes(text), { isReadOnly: !name.startsWith('Authenticate') }),
    load,
    setFields(fields) {
      loading = Promise.resolve();
      keep(Array.from(fields, ([name, value]) => [toBytes(name), toBytes(value)]));
    },
    async prepare(mention) {
      if (/argument/i.test(mention)) await load();
      if (/remotehost/i.test(mention)) remoteHost = await clientName(exchange.client.address, HOST_NAMES_KEPT);
    },
  };
}

const directories = new WeakMap<Exchange, Directory>();

export function directoryOf(exchange: Exchange): Directory {
  const directory = directories.get(exchange) ?? createDirectory(exchange);
  directories.set(exchange, directory);
  // Whoever reads it can make the answer depend on the client.
  exchange.cacheVetoes.add('the variable directory');
  return directory;
}
