import type { Filter } from '../../server/index.ts';

const DEFAULTS = ['index.html', 'index.htm'];

/** Serves the data directory to everyone. It uses nothing that your own filter cannot. */
const simple: Filter = async (ctx, next) => {
  const { sre } = ctx;
  if (!sre.isAlive || (ctx.method !== 'GET' && ctx.method !== 'HEAD')) return next();

  const wantsFolder = sre.path === '' || sre.path.endsWith('/');
  for (const path of wantsFolder ? DEFAULTS.map((name) => sre.path + name) : [sre.path]) {
    const found = await sre.locate(path);
    if (found && !found.isFolder) return sre.command('FILE', found.file);
    if (found && !wantsFolder) return sre.moveResponse(`${ctx.path}/${ctx.search}`, 301);
  }
  return next();
};
export default simple;
