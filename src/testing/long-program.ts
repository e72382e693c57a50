/** A C program of any length, with loops of several kinds. Half its functions are inlined into `main`. */

const BODIES = [
  'for (int i = 0; i < n; i++)\n    y[i] = K * x[i] + y[i];',
  'for (int i = 1; i < n; i++)\n    y[i] = y[i - 1] / K + x[i];',
  'for (int i = 0; i < n; i++) {\n    if (x[i] > K)\n      y[i] = x[i] - K;\n  }',
  'int sum = 0;\n  for (int i = 0; i < n; i++)\n    sum += x[i] ^ K;\n  y[0] = sum;',
  'for (int row = 0; row < 8; row++)\n    for (int i = 0; i < n / 8; i++)\n      y[row * (N / 8) + i] = x[i] + K;',
];

export function longProgram(lines: number): string {
  const functions: string[] = [];
  const calls: string[] = [];
  for (let k = 0, length = 0; length < lines; k++) {
    const body = BODIES[k % BODIES.length].replaceAll('K', String(k + 2));
    const text = `/*\n * Stage ${k} of the filter.\n */\n${k % 2 ? 'static ' : ''}void stage${k}(int *restrict y, const int *restrict x, int n)\n{\n  if (n <= 0)\n    return;\n  ${body}\n}\n`;
    functions.push(text);
    calls.push(`  stage${k}(${k % 3 ? 'a, b' : 'b, a'}, size);`);
    length += text.split('\n').length + 1;
  }
  return `#include <stdio.h>
#define N 2048
int a[N], b[N];
volatile int size = N;

${functions.join('\n')}
int main(void) {
  for (int i = 0; i < N; i++) a[i] = b[i] = i % 97;
${calls.join('\n')}
  printf("%d %d\\n", a[7], b[N - 1]);
  return 0;
}
`;
}
