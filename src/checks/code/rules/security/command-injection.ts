import { withoutShell } from '../../fixes/command.ts';
import { inputTracer } from '../../flow/flow.ts';
import { inputDiagnostic, type Sinks, sinkUses } from '../../flow/sinks.ts';
import { isToolingPath } from '../../languages.ts';
import { type Call, type CodeRule, defineRule, go, handler, js, type Node, py, type Source } from '../../rule.ts';

const usesShell = (call: Call, source: Source): boolean => {
  const shell = source.optionOf(call, 'shell');
  return !!shell && /^(?:true|True|['"].+)$/.test(source.valueBehind(shell).text);
};

const SINKS: Sinks = {
  javascript: [
    { name: /^(?:child_process\.exec(?:Sync)?|shelljs\.exec)$/ },
    { name: /^(?:child_process\.(?:spawn|execFile)|execa(?:\.execa)?)(?:Sync)?$/, args: [0, 1], when: usesShell },
  ],
  python: [
    {
      name: /^(?:os\.(?:system|popen)|(?:subprocess|commands)\.get(?:status)?output|asyncio\.create_subprocess_shell)$/,
    },
    { name: /^subprocess\.(?:run|call|check_call|check_output|Popen)$/, args: [0, 'args'], when: usesShell },
  ],
};

const STARTS_PROGRAM =
  /^(?:child_process\.(?:spawn|execFile)(?:Sync)?|subprocess\.(?:run|call|check_call|check_output|Popen)|asyncio\.create_subprocess_exec|exec\.Command(?:Context)?)$/;
const SHELL = /(?:^|[/\\])(?:(?:ba|z|da|k)?sh|cmd|powershell|pwsh)(?:\.exe)?$/;

const ADVICE = {
  javascript: 'Use `execFile` or `spawn` with an array of arguments and no shell',
  python: 'Use `subprocess.run` with a list of arguments and no shell',
  go: 'Give `exec.Command` the program and each argument apart, with no shell',
};

/** Scripts given to a shell that is started by name, as in `sh -c script`. */
function* shellScripts(source: Source): Iterable<{ call: Call; value: Node }> {
  for (const call of source.calls(STARTS_PROGRAM)) {
    const words = call.args.slice(call.name.endsWith('Context') ? 1 : 0).flatMap((argument) => {
      const shape = source.shapeOf(source.valueBehind(argument));
      return shape.is === 'list' ? shape.items : [argument];
    });
    const flag = words.findIndex((word) => /^(?:-\w?c|\/c|-command)$/i.test(source.stringOf(word) ?? ''));
    const value = words[flag + 1];
    if (flag > 0 && value && SHELL.test(source.stringOf(words[0]) ?? '')) yield { call, value };
  }
}

const CP = "const cp = require('node:child_process');";

const RUN_BY_HAND = /^#!|\b(?:process|sys)\.argv\b/;

export const commandInjection = defineRule<CodeRule>({
  id: 'security/command-injection',
  severity: 'high',
  confidence: 'high',
  summary: 'Input reaches a shell command',
  explanation:
    'A shell reads `;`, `|` and `$()` in a value as commands. Request data is `high`. A parameter that is built into a command is `medium` (`low` in a build script), and one that is the whole command is not reported. Constants, numbers, quoted or checked values and argument arrays are safe.',
  fixable: true,
  languages: { javascript: /child_process|shelljs|execa/, python: /system|popen|subprocess|getoutput/, go: /os\/exec/ },
  samples: {
    failing: [
      handler
        .js(CP, "cp.exec('git log ' + req.query.branch, (error, log) => res.json(log));")
        .failsAt(3, "  cp.execFile('git', ['log', req.query.branch], (error, log) => res.json(log));"),
      js(
        "import { execSync as run } from 'child_process';",
        "export const show = (ref) => run('git show ' + ref);",
      ).failsAt(2),
      handler.js(CP, 'const { host } = req.body;', "cp.spawn('sh', ['-c', 'ping ' + host]);").failsAt(4),
      handler
        .py('import subprocess', 'host = request.args["host"]', 'subprocess.run(f"ping -c 1 {host}", shell=True)')
        .failsAt(5, '    subprocess.run(["ping", "-c", "1", str(host)], shell=False)'),
      py('from os import system', 'def unpack(name):', '    system("tar xf %s" % name)').failsAt(3),
      handler.go('os/exec', 'exec.Command("sh", "-c", "ping "+r.FormValue("host")).Run()').failsAt(6),
    ],
    passing: [
      handler.js(CP, "cp.execFile('git', ['log', req.query.branch], (error, log) => res.json(log));"),
      handler.js(CP, '/^v(\\d+)/.exec(req.query.tag);', "cp.exec('git status');"),
      handler.js(CP, "cp.exec('git log -n ' + Number(req.query.count));"),
      handler.js(CP, 'const { job } = req.query;', 'if (!JOBS.includes(job)) return;', "cp.exec('make ' + job);"),
      handler.py('import os, shlex', 'os.system("ping " + shlex.quote(request.args["host"]))'),
      handler.py('import subprocess', 'subprocess.run(["ping", request.args["host"]])'),
      handler.go('os/exec', 'exec.Command("ping", r.FormValue("host")).Run()'),
      go(
        'import "fmt"',
        'import "os/exec"',
        'func stop(pid int) { exec.Command("sh", "-c", fmt.Sprintf("kill %d", pid)).Run() }',
      ),
    ],
  },

  *find(source) {
    for (const { call, value } of [...sinkUses(source, SINKS), ...shellScripts(source)]) {
      const input = inputTracer(source, 'shell', call.node)(value);
      if (!input) continue;
      // A parameter that is the whole command is not reported, as running it is the function's purpose.
      const [first] = source.piecesOf(value);
      const isWholeCommand = typeof first !== 'string' || /(?:command|cmd|script|args|flags)$/i.test(input.node.text);
      if (input.origin === 'parameter' && isWholeCommand) continue;
      const consequence =
        'becomes part of a shell command, so a value with `;` or `$()` in it runs commands of its own.';
      const advice = `${ADVICE[source.language]}, and refuse a value that starts with \`-\`.`;
      const found = {
        ...inputDiagnostic(call.node, input, consequence, advice),
        edits: withoutShell(source, call, value),
      };
      const isScript = isToolingPath(source.path) || RUN_BY_HAND.test(source.text);
      yield input.origin === 'parameter' && isScript ? { ...found, severity: 'low' } : found;
    }
  },
});
