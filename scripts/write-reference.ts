import { writeFileSync } from 'node:fs';
import { packagePath } from '../src/core/package.ts';
import { referenceFiles } from './reference.ts';

for (const [path, content] of Object.entries(referenceFiles())) writeFileSync(packagePath(path), content);
