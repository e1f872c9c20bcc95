export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Runs each case in every round, in turn, so that a busy spell of the machine falls on all alike. Gives the medians. */
export async function interleaved(cases, rounds) {
  const results = Object.fromEntries(Object.keys(cases).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++)
    for (const [name, measure] of Object.entries(cases)) results[name].push(await measure());
  return Object.fromEntries(Object.entries(results).map(([name, values]) => [name, median(values)]));
}

export function printTable(heading, rows) {
  for (const row of [heading, heading.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
  console.log();
}
