import type { Filter } from 'sreserve';

// Whether a request is passed on depends on its path alone, so the request cache may answer for the files behind this
// filter. Remove this line if the filter comes to look at who is asking, or must see every request.
export const cacheable = true;

/** Answers /hello. It stands before srelite in FILTER, so no SEL_REQUIRES applies to it. */
const hello: Filter = async (ctx, next) => {
  if (ctx.sre.path === 'hello')
    await ctx.sre.command('VAR TYPE text/plain', `Hello, ${ctx.sre.source.clientAddress}\n`);
  else await next();
};
export default hello;
