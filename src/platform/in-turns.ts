// Long work on the main thread, cut up so that other requests are answered in between.
import { setImmediate as nextTurn } from "node:timers/promises";

/** In milliseconds. A request needs a few turns of the event loop, and may wait this long for each. */
const TURN = 2;

/** Hands out the items, and lets the event loop turn whenever the work on them has taken a while. */
export async function* inTurns<Item>(items: Iterable<Item>): AsyncGenerator<Item> {
  let endsAt = performance.now() + TURN;
  for (const item of items) {
    yield item;
    if (performance.now() > endsAt) {
      await nextTurn();
      endsAt = performance.now() + TURN;
    }
  }
}

export function* slicesOf<Item>(items: Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) {
    yield items.slice(start, start + size);
  }
}

/** One after the other. */
export async function mapInTurns<Item, Result>(
  items: Iterable<Item>,
  convert: (item: Item) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for await (const item of inTurns(items)) {
    results.push(await convert(item));
  }
  return results;
}
