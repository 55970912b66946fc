// Upstream's defaults.
export const defaultFolder = './generator_output';
export const defaultSocket = './parsec.sock';
