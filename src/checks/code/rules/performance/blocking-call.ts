import { isToolingPath } from '../../languages.ts';
import { type CodeRule, defineRule, handler, type Node, py, quote } from '../../rule.ts';
import { isAsync } from '../../syntax/dialect.ts';

const BLOCKS_NODE =
  /^(?:(?:fs|fs-extra)\.(?:read|write|append|copy|cp|rm)\w*|child_process\.\w+|crypto\.(?:pbkdf2|scrypt)|bcrypt(?:js)?\.(?:hash|compare)|zlib\.\w+)Sync$/;
const BLOCKS_PYTHON =
  /^(?:time\.sleep|requests\.(?:Session\(\)\.)?(?:get|post|put|patch|delete|head|request)|httpx\.(?:get|post|put|patch|delete)|urllib\.request\.urlopen|subprocess\.(?:run|call|check_call|check_output)|os\.system)$/;
const SERVER_LIBRARY = /['"](?:express|fastify|koa|hono|@nestjs\/common|next\/server)['"]/;
const HANDLER_PARAMETERS =
  /^\(\s*_?req(?:uest)?\b[^,]*,\s*_?(?:res|response|reply)\b|^\(\s*ctx\b[^,]*,\s*next\b|:\s*NextRequest\b/;

const isHandler = (owner: Node): boolean => HANDLER_PARAMETERS.test(owner.field('parameters')?.text ?? '');

export const blockingCall = defineRule<CodeRule>({
  id: 'performance/blocking-call',
  severity: 'medium',
  confidence: 'high',
  summary: 'A blocking call holds up an event loop',
  explanation:
    'Synchronous I/O in a Node request handler or an async function of a server, and sleeping, HTTP or a subprocess in a Python `async def`. In other async JavaScript it is `low`. Start-up code and scripts are left alone.',
  languages: { javascript: /Sync\b/, python: /async def/ },
  samples: {
    failing: [
      handler.js("import fs from 'fs';", "res.send(fs.readFileSync('page.html'));").failsAt(3),
      py('import time', 'async def poll():', '    time.sleep(5)').failsAt(3),
    ],
    passing: [
      handler.js("import fs from 'fs';\nconst page = fs.readFileSync('page.html');", 'res.send(page);'),
      py('import asyncio, time', 'async def poll():', '    await asyncio.to_thread(lambda: time.sleep(5))'),
    ],
  },

  *find(source) {
    if (isToolingPath(source.path) || source.text.startsWith('#!')) return;
    const isPython = source.language === 'python';
    for (const { node, name } of source.calls(isPython ? BLOCKS_PYTHON : BLOCKS_NODE)) {
      const owner = source.functionAround(node);
      if (!owner || /^(?:main|start|init|setup|bootstrap)/.test(source.functionName(owner))) continue;
      const inHandler = !isPython && source.ancestors(node, source.dialect.functions).some(isHandler);
      if (!inHandler && !isAsync(owner)) continue;
      yield {
        node,
        oncePer: owner,
        // Another call of the same library, as `execFileSync` for `execSync`, blocks no more than the old one did.
        identity: name.split('.', 1)[0],
        severity: isPython || inHandler || SERVER_LIBRARY.test(source.text) ? 'medium' : 'low',
        description: `${quote(name)} blocks the event loop, so every other ${inHandler ? 'request' : 'task'} waits until it is done.`,
        suggestion: isPython
          ? 'Await the async form of the call, or run it with `asyncio.to_thread`.'
          : 'Await the asynchronous form of the call.',
      };
    }
  },
});
