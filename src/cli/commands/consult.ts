import { type Command, InvalidArgumentError } from 'commander';
import type { Effort, ToolName } from '../../core/config/consult.ts';
import type { ConsultOptions } from '../../features/consult/consult.ts';
import { EXIT } from '../exit-codes.ts';
import type { PlainFormat, Terminal } from '../options.ts';
import { choiceOption, configOption, plainFormatOption, withTerminal } from '../options.ts';

type ConsultFlags = ConsultOptions & { format: PlainFormat };

const MAX_TIMEOUT_SECONDS = 86_400;
const EFFORTS: Effort[] = ['low', 'medium', 'high', 'max'];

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
    .addOption(choiceOption('--effort <effort>', 'picks the model and its reasoning (default: medium)', EFFORTS))
    .option('--model <id>', "this model instead of the effort's")
    .option('--context <context>', 'what to send with it: diff, file=PATH or none', 'none')
    .option('--continue [id]', "go on with this project's last conversation, or with this one")
    .option('--timeout <seconds>', 'end the tool after this long', seconds, 120)
    .addOption(configOption())
    .addOption(plainFormatOption())
    .action(withTerminal(run));

  // A question may start with a dash. It differs from a misspelt flag in that it has spaces.
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) => {
    const { operands, unknown } = parseOptions(args);
    const isProse = (arg: string): boolean => !arg.startsWith('-') || /^[^=]*\s/.test(arg);
    return { operands: [...operands, ...unknown.filter(isProse)], unknown: unknown.filter((arg) => !isProse(arg)) };
  };
}

async function run({ canAsk, pick, print, warn }: Terminal, words: string[], flags: ConsultFlags): Promise<number> {
  const { answersText, consult } = await import('../../features/consult/consult.ts');
  const pickTool = async (tools: ToolName[]) => (canAsk() ? pick('Which tool?', tools) : undefined);
  const answers = await consult(words, flags, { pickTool, warn });
  print(flags.format, answers.length === 1 ? answers[0] : { answers }, answersText(answers));
  return answers.some((answer) => 'error' in answer) ? EXIT.error : EXIT.pass;
}
