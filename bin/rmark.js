#!/usr/bin/env node
// This folder is CommonJS, because Node takes a while to set up its loader of modules.
const { existsSync } = require('node:fs');

const bundle = `${__dirname}/../dist/main.cjs`;
if (existsSync(bundle)) require(bundle);
else {
  console.error("rmark: error: this checkout is not built yet; run 'npm run build' in it");
  process.exitCode = 1;
}
