import { type Command, InvalidArgumentError } from 'commander';
import { LINTERS, type Linter } from '../checks/agents/linters.ts';

function parseFocus(name: string): Linter {
  const wanted = name.toLowerCase() === 'claude-memory' ? 'claudemd' : name.toLowerCase();
  const linter = LINTERS.find((known) => known === wanted);
  if (!linter) throw new InvalidArgumentError(`Valid: ${LINTERS.join(', ')}, claude-memory.`);
  return linter;
}

export function addLintOptions(command: Command): Command {
  return command
    .argument('[path]', 'a folder or a file', '.')
    .option('--focus <linter>', `run one of ${LINTERS.join(', ')}`, parseFocus)
    .option('--verbose', 'also list findings of LOW certainty')
    .option('--apply', 'write the fixes of HIGH certainty')
    .option('--fix', 'the same as --apply');
}
