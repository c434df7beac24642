export const MAX_FILES = 5000;
export const MAX_FILE_BYTES = 1024 * 1024;
