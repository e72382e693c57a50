/** The exit statuses that are the command's own. Otherwise `run` gives the program's. */

export const EXIT = { failed: 1, usage: 2, machineStopped: 125 } as const;
