import type { Addon } from 'sreserve';

/** Answers /whoami and below, once the site's access rules have let the client in. */
const whoami: Addon = async (ctx) => {
  const { user, privileges } = await ctx.sre.identify();
  ctx.body = { address: ctx.sre.source.clientAddress, user: user ?? null, privileges };
};
export default whoami;
