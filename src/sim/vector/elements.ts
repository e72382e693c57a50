/** The elements that one vector access touches. */
export class Elements {
  count = 0;
  bytes = 0;
  /** The lowest and the highest byte touched. */
  first = 0;
  last = 0;
  /** Elements 0 to `count - 1` lie one after another from `first`, and the lists are not filled. */
  dense = false;
  readonly indices: Int32Array;
  readonly addresses: Int32Array;

  constructor(maximum: number) {
    this.indices = new Int32Array(maximum);
    this.addresses = new Int32Array(maximum);
  }

  addressAt(place: number): number {
    return this.dense ? this.first + place * this.bytes : this.addresses[place];
  }

  /** Narrows the access to some of its elements. `first` and `last` stay as they are. */
  keep(wanted: (address: number, place: number) => boolean): void {
    let kept = 0;
    for (let place = 0; place < this.count; place++) {
      const address = this.addressAt(place);
      if (!wanted(address, place)) continue;
      this.indices[kept] = this.dense ? place : this.indices[place];
      this.addresses[kept++] = address;
    }
    this.count = kept;
    this.dense = false;
  }
}
