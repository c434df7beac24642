/** What compilers fill gaps with: `nop`, `int3`, and longer instructions that do nothing. */
const FILLERS = [
  ...['90', 'cc', '6690', '8bff', '89f6', '8d4900', '8d7600', '0f1f00', '8d642400', '8d742600', '0f1f4000'],
  ...['0f1f440000', '8d9b00000000', '8db600000000', '8da42400000000', '8db42600000000', '8dbc2700000000'],
].map((digits) => Buffer.from(digits, 'hex'));

/** The length of the filler at `offset`, or 0. */
export function fillerAt(bytes: Uint8Array, offset: number): number {
  return FILLERS.find((filler) => filler.every((byte, index) => bytes[offset + index] === byte))?.length ?? 0;
}

/**
 * Whether the first `count` of `bytes` can be lost. Where the code before runs on into them, they must do nothing
 * and end where the game resumes.
 */
export function isPadding(bytes: Uint8Array, count: number, isRunInto: boolean): boolean {
  let offset = 0;
  while (offset < count) {
    const length = fillerAt(bytes, offset);
    if (length === 0) return false;
    offset += length;
  }
  return offset === count || !isRunInto;
}
