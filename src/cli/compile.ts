/** `rmark compile` */

import type { Command } from 'commander';
import type { Module } from '../ir/ir.ts';
import { addCompilerOptions, choice, collect, examples, type CompilerFlags } from './options.ts';
import { writeError } from './streams.ts';

interface Flags extends CompilerFlags {
  readonly output?: string;
  readonly emit: 'asm' | 'ir' | 'ast';
  readonly printAfter?: string[];
}

async function compileFiles(paths: string[], flags: Flags): Promise<void> {
  const { build } = await import('../compiler/compile.ts');
  const { syntaxTrees } = await import('../compiler/load.ts');
  const { printModule } = await import('../ir/print.ts');
  const { checkOutputs, writeOutputFile } = await import('./output-files.ts');
  const { Session } = await import('./session.ts');

  const { output = '-', emit, printAfter = [] } = flags;
  const session = new Session(paths, flags);
  session.checkPassNames(
    '--print-after',
    printAfter.filter((name) => name !== 'all'),
  );
  checkOutputs([output], session.pathsRead);

  const afterPass = (name: string, module: Module): void => {
    if (!printAfter.includes(name) && !printAfter.includes('all')) return;
    writeError(`; after ${name}\n${printModule(module)}\n`);
  };
  const produce = (): string => {
    if (emit === 'ast') return syntaxTrees(session.files, session.options);
    const loaded = session.load({ toRun: false, needsC: emit === 'ir' && '--emit ir' });
    const { assembly, module } = build(loaded, { ...session.options, afterPass });
    if (emit === 'ir') return printModule(module);
    return loaded.compiled ? assembly : session.files.map(({ text }) => text).join('\n');
  };
  const text = produce();
  // Only now are the headers known.
  checkOutputs([output], session.pathsRead);
  writeOutputFile(output, text);
}

export function addCompileCommand(program: Command): void {
  const command = program
    .command('compile')
    .description('write commented assembly')
    .option('-o, --output <file>', 'write here, not to standard output')
    .addOption(choice('--emit <form>', 'what to write', ['asm', 'ir', 'ast']))
    .option(
      '--print-after <pass>',
      "print the IR to standard error after a pass, or 'all'",
      collect,
    );
  addCompilerOptions(command)
    .addHelpText(
      'after',
      examples(
        'compile kernel.c --markers basic -o kernel.s',
        'compile kernel.c --target scalar -O0',
        'compile kernel.c --emit ir --disable-pass inline',
      ),
    )
    .action(compileFiles);
}
