export const MAX_FILES = 5000;
export const MAX_FILE_BYTES = 1024 * 1024;
/** A text file over `MAX_FILE_BYTES` is only searched for secrets, and only up to this size. */
export const MAX_LARGE_FILE_BYTES = 32 * 1024 * 1024;
