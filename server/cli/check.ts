import path from 'node:path';
import { errorsAmong, formatProblem } from '../config/problems.ts';
import { siteLoader } from '../site.ts';

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

export async function check(siteDir: string): Promise<void> {
  const { problems, sources } = await siteLoader({ siteDir })();
  for (const problem of problems) console.log(formatProblem(problem));
  const errors = errorsAmong(problems).length;
  const warnings = problems.filter(({ severity }) => severity === 'warning').length;
  const verdict = errors > 0 ? counted(errors, 'error') : 'ok';
  const remarks = warnings > 0 ? `, ${counted(warnings, 'warning')}` : '';
  console.log(
    `${path.basename(path.resolve(siteDir))}: ${verdict}${remarks} (${counted(sources.files.size, 'file')} read)`,
  );
  if (errors > 0) process.exitCode = 1;
}
