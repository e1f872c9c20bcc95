import { existsSync } from 'node:fs';
import path from 'node:path';

const folders = [...(process.env.PATH ?? '').split(path.delimiter), '/usr/sbin'];

/** The full path of the first of these programs that is installed. */
export const findProgram = (...names) =>
  names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find((file) => existsSync(file));

/** A suite that needs an outside program. Where that is missing it is skipped with the reason, or fails under CI=true. */
export function describeWith(names, title, suite) {
  const program = findProgram(...names);
  if (program) {
    describe(title, function () {
      suite.call(this, program);
    });
    return;
  }
  const reason = `${names.join(' or ')} is not installed`;
  describe(title, () => {
    if (process.env.CI !== 'true') it(`skipped: ${reason}`);
    else
      it('has its program', () => {
        throw new Error(reason);
      });
  });
}
