import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { TOOL_NAMES, type ToolName } from '../../../core/config/consult.ts';
import { UserError } from '../../../core/errors.ts';
import { didYouMean } from '../../../core/words.ts';
import { claude } from './claude.ts';
import { codex } from './codex.ts';
import { copilot } from './copilot.ts';
import { gemini } from './gemini.ts';
import { opencode } from './opencode.ts';
import type { Tool } from './tool.ts';

export const TOOLS: Record<ToolName, Tool> = { claude, gemini, codex, opencode, copilot };

export function toolNamed(name: string): ToolName {
  const known = TOOL_NAMES.find((tool) => tool === name.trim().toLowerCase());
  if (!known) throw new UserError(`There is no tool "${name}".${didYouMean(name, TOOL_NAMES)}`);
  return known;
}

export function installCommand(tool: ToolName): string {
  return `npm install -g ${TOOLS[tool].npmPackage}`;
}

/** Relative entries of the PATH are left out, because they would find programs in the checkout under review. */
export function searchPath(env: NodeJS.ProcessEnv): string[] {
  return (env.PATH ?? '').split(delimiter).filter((dir) => isAbsolute(dir));
}

export function locate(tool: ToolName, env: NodeJS.ProcessEnv): string | undefined {
  return searchPath(env)
    .map((dir) => join(dir, tool))
    .find(isExecutable);
}

export function installedTools(env: NodeJS.ProcessEnv): ToolName[] {
  return TOOL_NAMES.filter((tool) => locate(tool, env));
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
