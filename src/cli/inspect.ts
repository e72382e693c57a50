/** `rmark inspect` */

import { Option, type Command } from 'commander';
import { shellWord } from './command-line.ts';
import { addCompilerOptions, examples, type CompilerFlags } from './options.ts';

interface Flags extends CompilerFlags {
  readonly json?: boolean;
  readonly dot?: boolean;
  readonly html?: string;
  readonly all?: boolean;
}

async function inspectFiles(paths: string[], flags: Flags, command: Command): Promise<void> {
  const { build } = await import('../compiler/compile.ts');
  const { PassHistory } = await import('../report/inspect-page/pass-history.ts');
  const { inspect, shownFunctions } = await import('../report/inspection.ts');
  const { inspectionDot } = await import('../report/inspection-dot.ts');
  const { inspectionJson } = await import('../report/inspection-json.ts');
  const { inspectionText } = await import('../report/inspection-text.ts');
  const { checkOutputs } = await import('./output-files.ts');
  const { checkForms, recordedOptions, writeReports } = await import('./report-output.ts');
  const { Session } = await import('./session.ts');

  checkForms(command);
  const session = new Session(paths, flags);
  const loaded = session.load({ toRun: false, needsC: 'inspect' });
  const options = { ...session.options, library: flags.all };
  const source = loaded.module();
  const followed = flags.html === undefined ? [] : shownFunctions(source, options);
  const history = new PassHistory(followed, options.addedPasses);
  const compilation = build(loaded, { ...options, afterPass: history.afterPass });
  checkOutputs([flags.html], session.pathsRead);

  const inspection = inspect(source, compilation, options);
  const format = flags.json ? inspectionJson : flags.dot ? inspectionDot : inspectionText;
  await writeReports(format(inspection), flags.html, async () => {
    const { inspectPage } = await import('../report/inspect-page/inspect-page.ts');
    const { files } = session;
    const settings = recordedOptions(command).map(shellWord);
    return inspectPage({
      files,
      machine: options.machine,
      settings,
      inspection,
      compilation,
      history,
    });
  });
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('show loops and regions against the source, with the reason for each decision')
    .addOption(new Option('--json', 'print JSON').conflicts('dot'))
    .option('--dot', 'print the control-flow graph for Graphviz, with regions as clusters')
    .option('--html <file>', 'write a page of source, IR, assembly, control flow and passes')
    .option('--all', 'include the code of the C library');
  addCompilerOptions(command)
    .addHelpText(
      'after',
      examples(
        'inspect kernel.c',
        'inspect kernel.c --markers counted --html kernel.html',
        'inspect kernel.c --markers basic --tlb-entries 16 --json',
        'inspect kernel.c --dot | dot -Tpdf -o kernel.pdf',
      ),
    )
    .action(inspectFiles);
}
