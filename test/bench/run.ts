const SUITES = ['http', 'lifecycle', 'rules', 'rexx'];

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !SUITES.includes(name));
if (unknown) throw new Error(`${unknown} is not one of ${SUITES.join(', ')}`);
for (const name of asked.length > 0 ? asked : SUITES) await (await import(`./${name}.ts`)).default();
