export const EXIT = { failed: 1, usage: 2, machineStopped: 125 } as const;
