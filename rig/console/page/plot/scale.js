// Ranges and ticks.

import { fixed, timeUnit } from "../common/format.js";

/** The least and the greatest of all values in `lists`. */
export function extent(lists) {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (value === null) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : [0, 1];
}

/** Maps values to pixels. Its ends are rounded outwards, so a growing plot moves only in steps. */
export class Scale {
  constructor([low, high], [from, to], tickSpacing, isTime = false) {
    if (!(high > low)) high = low + 1;
    [this.unitName, this.unit] = isTime ? timeUnit(high) : [null, 1];
    const count = Math.max(Math.abs(to - from) / tickSpacing, 2);
    this.step = roundStep((high - low) / this.unit / count) * this.unit;
    const grain = this.step / 4;
    this.low = Math.floor(low / grain + 1e-9) * grain;
    this.high = Math.ceil(high / grain - 1e-9) * grain;
    Object.assign(this, { from, to, slope: (to - from) / (this.high - this.low) });
  }

  pixel(value) {
    return this.from + (value - this.low) * this.slope;
  }

  value(pixel) {
    return this.low + (pixel - this.from) / this.slope;
  }

  holds(value) {
    return value >= this.low && value <= this.high;
  }

  /** `finer` adds decimals to those of the ticks. */
  text(value, finer = 0) {
    const decimals = finer - Math.floor(Math.log10(this.step / this.unit) + 1e-9);
    return fixed(value / this.unit, Math.min(Math.max(decimals, 0), 12));
  }

  ticks() {
    const first = Math.ceil(this.low / this.step - 1e-9);
    const length = Math.floor(this.high / this.step + 1e-9) - first + 1;
    return Array.from({ length }, (_, index) => (first + index) * this.step);
  }
}

function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].find((factor) => factor * decade >= least) * decade;
}
