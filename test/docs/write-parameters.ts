import { writeFileSync } from 'node:fs';
import { pageFile, parametersPage } from './parameters-page.ts';

writeFileSync(pageFile, await parametersPage());
