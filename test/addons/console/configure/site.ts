import { startSite } from '../../../support/site.ts';

export const ADMIN = { auth: 'admin:secret' };
export const FILES = { 'cfg/USERS.IN': '; people\nadmin secret SUPERUSER\n', 'data/staff/a.txt': 'a' };

const hiddenIn = (html) =>
  Object.fromEntries(
    Array.from(html.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g), ([, name, value]) => [
      name,
      value,
    ]).reverse(),
  );

/** A site whose console is driven as a browser would: each form is sent with the hidden fields of its page. */
export async function startConsole(files = {}) {
  const site = await startSite({ ...FILES, ...files });
  const open = (page) => site.request(`/!console/${page}`, ADMIN);
  const post = (page, from, fields = {}) =>
    site.request(`/!console/${page}`, {
      ...ADMIN,
      method: 'POST',
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: new URLSearchParams({ ...hiddenIn(from.text), ...fields }).toString(),
    });
  const submit = async (page, fields) => post(page, await open(page), fields);
  const save = async (page, fields) => post('confirm', await submit(page, fields));
  return { ...site, open, post, submit, save };
}
