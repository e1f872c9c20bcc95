import type { LoadedFilter } from '../../../server/config/configuration.ts';
import type { Host, Hosts } from '../../../server/config/hosts.ts';
import { exchangeOf } from '../../../server/pipeline/context.ts';
import { createGate } from '../access/gate.ts';
import { rangeDirective, takeDirectives } from '../directives.ts';
import type { Engine } from '../engine.ts';
import { afterResponse } from '../logs/after-response.ts';
import { requestCounter, showCounts } from '../logs/request-counts.ts';
import { noteRoute } from '../logs/route-taken.ts';
import { createPages } from '../pages.ts';
import { askForName, checkAccess } from '../stages/check-access.ts';
import { findDestination } from '../stages/find-destination.ts';
import { listFolder } from '../stages/list-folder.ts';
import { notFound } from '../stages/not-found.ts';
import { proxy } from '../stages/proxy.ts';
import { readOnly } from '../stages/read-only.ts';
import { addSlash, redirect } from '../stages/redirect.ts';
import { runAddon } from '../stages/run-addon.ts';
import { sendFile } from '../stages/send-file.ts';
import { specialRequests } from '../stages/special-requests.ts';
import { containUploads } from '../uploads/contain.ts';
import { putAndDelete } from '../uploads/put-and-delete.ts';
import { putFile } from '../uploads/put-file.ts';
import { filterOf, type Stage } from '../visit.ts';
import type { HostRules } from './rules.ts';

/** The whole request flow of SREhttp/2 and SRE-http. */
function stagesFor(rules: HostRules, engine: Engine): Stage[] {
  const { gate, routing, pages } = engine;
  return [
    askForName(gate, rules.askForName),
    checkAccess(gate), // before aliases, so that a refused client learns nothing of them
    findDestination(routing, gate),
    noteRoute(rules.attributes), // for the logs and post-response procedures
    containUploads, // outside every stage that sends a file or sets its headers
    showCounts(gate),
    specialRequests(gate), // from here on, each stage takes one kind of destination
    redirect,
    addSlash(routing, rules.addSlash),
    proxy(gate),
    runAddon(gate),
    putFile(rules),
    putAndDelete(rules, gate),
    readOnly, // after those that take any method
    listFolder(gate, rules.listing.exclusions),
    sendFile(pages),
    notFound(engine, rules.notFound),
  ];
}

function siteFor(rules: HostRules) {
  const { access, routing, attributes, logs, postResponse } = rules;
  const gate = createGate(access);
  const engine: Engine = { gate, routing, attributes, pages: createPages(routing, gate) };
  return {
    rules,
    engine,
    handle: filterOf(stagesFor(rules, engine)),
    afterResponse: afterResponse({ ...logs, attributes, procedures: postResponse, count: requestCounter(logs, gate) }),
  };
}

/** Makes a filter of each host's rules. `rulesFor` is asked once for a nickname; the generic host's is empty. */
export async function fullFilter(hosts: Hosts, rulesFor: (host: Host) => Promise<HostRules>): Promise<LoadedFilter> {
  const generic = siteFor(await rulesFor(hosts.generic));
  const sites = new Map([['', generic]]);
  for (const host of hosts.named)
    if (!sites.has(host.nickname)) sites.set(host.nickname, siteFor(await rulesFor(host)));
  const siteOf = ({ nickname }: Host) => sites.get(nickname) ?? generic;
  const everyHost = Array.from(sites.values(), ({ rules }) => rules);

  return {
    handle(ctx, next) {
      const exchange = exchangeOf(ctx);
      const { handle, rules } = siteOf(exchange.host);
      if (rules !== generic.rules) exchange.delivery = { ...exchange.delivery, ...rules.delivery };
      return handle(ctx, next);
    },
    takeDirectives: takeDirectives([rangeDirective]),
    identify: (exchange) => siteOf(exchange.host).engine.gate.identify(exchange),
    engineFor: (host) => siteOf(host).engine,
    afterResponse: (exchange) => siteOf(exchange.host).afterResponse(exchange),
    delivery: generic.rules.delivery,
    verbose: generic.rules.logs.verbose,
    sourceExtensions: everyHost.flatMap(({ includes }) => includes.extensions),
    outputFiles: everyHost.flatMap(({ logs, uploads }) => [
      ...Object.values(logs.files),
      ...(uploads.logFile === undefined ? [] : [uploads.logFile]),
    ]),
  };
}
