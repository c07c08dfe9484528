// The chart's time axis, on which the hours when the whole shop is closed take next to no room.
const FOLDED = 900; // the seconds that a fold is drawn as

// `folds` are [from, to] in order. A place is an instant less all that is folded away before it.
export function folding(folds) {
  const [instants, places] = [[], []];
  let saved = 0;
  for (const [from, to] of folds) {
    instants.push(from, to);
    places.push(from - saved, from - saved + FOLDED);
    saved += to - from - FOLDED;
  }

  const between = (xs, ys) => (x) => {
    if (!xs.length || x <= xs[0]) return x;
    let low = 0;
    let high = xs.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      xs[middle] <= x ? (low = middle) : (high = middle);
    }
    return ys[low] + (x - xs[low]) * (high < xs.length ? (ys[high] - ys[low]) / (xs[high] - xs[low]) : 1);
  };
  return { folds, place: between(instants, places), instant: between(places, instants) };
}
