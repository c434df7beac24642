import type { Effort, EffortOverrides, ToolName } from '../../../core/config/consult.ts';

export interface ModelChoice {
  model: string;
  /** Absent where the tool has no such setting. */
  reasoning?: string;
}

/** Aliases are used where a tool has them, because they keep working when a model gets a new version. */
const EFFORT_TABLE: Record<ToolName, Record<Effort, ModelChoice>> = {
  claude: {
    low: { model: 'haiku', reasoning: 'low' },
    medium: { model: 'sonnet', reasoning: 'medium' },
    high: { model: 'opus', reasoning: 'high' },
    max: { model: 'opus', reasoning: 'max' },
  },
  gemini: {
    low: { model: 'flash-lite' },
    medium: { model: 'flash' },
    high: { model: 'pro' },
    max: { model: 'pro' },
  },
  codex: {
    low: { model: 'gpt-6-luna', reasoning: 'low' },
    medium: { model: 'gpt-6.2-sol', reasoning: 'medium' },
    high: { model: 'gpt-6.3-astra', reasoning: 'high' },
    max: { model: 'gpt-6.3-astra', reasoning: 'max' },
  },
  opencode: {
    low: { model: 'anthropic/claude-haiku-5-5' },
    medium: { model: 'anthropic/claude-sonnet-5-5' },
    high: { model: 'anthropic/claude-opus-5-5', reasoning: 'high' },
    max: { model: 'anthropic/claude-opus-5-5', reasoning: 'max' },
  },
  copilot: {
    low: { model: 'claude-haiku-5.5', reasoning: 'low' },
    medium: { model: 'claude-sonnet-5.5', reasoning: 'medium' },
    high: { model: 'claude-opus-5.5', reasoning: 'high' },
    max: { model: 'claude-opus-5.5', reasoning: 'max' },
  },
};

/** An override replaces the model's id, and leaves the provider before it. */
export function modelForEffort(tool: ToolName, effort: Effort, overrides: EffortOverrides = {}): ModelChoice {
  const { model, reasoning } = EFFORT_TABLE[tool][effort];
  const override = overrides[tool]?.[effort];
  const provider = model.slice(0, model.indexOf('/') + 1);
  return { model: override?.model ? provider + override.model : model, reasoning: override?.reasoning ?? reasoning };
}
