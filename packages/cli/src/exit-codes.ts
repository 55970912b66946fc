export const exitCodes = { fine: 0, notFine: 1, couldNotCheck: 2 } as const;
