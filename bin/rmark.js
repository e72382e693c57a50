#!/usr/bin/env node
import { existsSync } from 'node:fs';

const bundle = new URL('../dist/main.js', import.meta.url);
if (existsSync(bundle)) await import(bundle);
else {
  console.error("rmark: error: this checkout is not built yet; run 'npm run build' in it");
  process.exitCode = 1;
}
