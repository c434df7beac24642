const plainFunction = (name: string) => `export function ${name}(items: number[], limit: number): number {
  let total = 0;
  for (const item of items) {
    if (item > limit) continue;
    total += item;
  }
  return total;
}

`;

const faultyHandler = (name: string) => `export function ${name}(req, res) {
  res.send(cp.execSync(\`git log ${name} \${req.query.path}\`));
}

`;

/** TypeScript files of about 100 lines. Each `version` alters a fifth of every file, and the first `faults` hold one. */
export function sourceFiles(count: number, version: number | string, faults = 0) {
  const file = (index: number) => {
    const functions = Array.from({ length: 10 }, (_, n) =>
      plainFunction(`sum_${index}_${n}_${n % 5 === 0 ? version : 0}`),
    );
    return `import cp from 'node:child_process';\n\n${functions.join('')}${index < faults ? faultyHandler(`log_${index}_${version}`) : ''}`;
  };
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`src/part-${index}.ts`, file(index)]));
}
