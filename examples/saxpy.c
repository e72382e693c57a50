/* A kernel with no main. Try:
   rmark measure examples/saxpy.c --arg n=4096 --arg a=2.5 --arg x=random:4096 --arg y=random:4096 */
void saxpy(int n, float a, const float *x, float *y) {
  for (int i = 0; i < n; i++) y[i] = a * x[i] + y[i];
}
