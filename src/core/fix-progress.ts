/** How far a fix loop has come. It is stored, so that neither a restart nor a webhook resets the count. */
export interface FixProgress {
  /** How many iterations have begun. */
  iteration: number;
  /** How many in a row left the same findings. */
  stalls: number;
  /** A digest of the findings that the last iteration began with. */
  findings?: string;
}
