import { type Command, InvalidArgumentError, Option } from 'commander';
import { configOption, lazily, plainFormatOption } from '../options.ts';

const MAX_TIMEOUT_SECONDS = 86_400;

function seconds(value: string): number {
  const parsed = Number(value);
  if (parsed > 0 && parsed <= MAX_TIMEOUT_SECONDS) return parsed;
  throw new InvalidArgumentError(`Expected seconds, above 0 and at most ${MAX_TIMEOUT_SECONDS}.`);
}

export function addConsultCommand(program: Command): void {
  const command = program
    .command('consult')
    .description('ask claude, gemini, codex, opencode or copilot for a second opinion')
    .argument('[question...]', 'the question, or - to read it from standard input')
    .option('--tool <names>', 'one tool, or several with commas to compare them')
    .addOption(
      new Option('--effort <effort>', 'picks the model and its reasoning (default: medium)').choices([
        'low',
        'medium',
        'high',
        'max',
      ]),
    )
    .option('--model <id>', "this model instead of the effort's")
    .option('--context <context>', 'what to send with it: diff, file=PATH or none', 'none')
    .option('--continue [id]', "go on with this project's last conversation, or with this one")
    .option('--timeout <seconds>', 'end the tool after this long', seconds, 120)
    .addOption(configOption())
    .addOption(plainFormatOption())
    .action(lazily(() => import('../commands/consult.ts')));

  // A question may start with a dash. Its spaces tell it from a misspelt flag.
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => {
    const { operands, unknown } = parseOptions(args);
    const isProse = (arg: string): boolean => !arg.startsWith('-') || /^[^=]*\s/.test(arg);
    return { operands: [...operands, ...unknown.filter(isProse)], unknown: unknown.filter((arg) => !isProse(arg)) };
  };
}
