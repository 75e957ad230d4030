import { request as httpRequest } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import autocannon from "autocannon";

export interface Answer {
  status: number;
  body: string;
  /** Several of one name are joined by line breaks. */
  header(name: string): string;
}

/** A request, and what has to come back for it. */
export interface Step {
  method?: "GET" | "POST";
  path: string;
  headers?: Record<string, string>;
  body?: string;
  /** False for a wrong answer, true once the work is done, or else its next request. */
  check(answer: Answer): boolean | Step;
}

/** Begins one piece of work, like a login. */
export type Work = () => Step;

export interface Pace {
  connections: number;
  seconds: number;
}

export interface Done {
  count: number;
  perSecond: number;
}

/** Throws unless every answer was right. */
export async function load(url: string, work: Work, pace: Pace): Promise<Done> {
  const followUps: Step[] = [];
  let count = 0;
  let failure: string | undefined;
  const result = await autocannon({
    url,
    connections: pace.connections,
    duration: pace.seconds,
    // It stops only when it takes a sample.
    sampleInt: 100,
    timeout: 30,
    requests: [
      {
        setupRequest(defaults, context) {
          const step = followUps.pop() ?? work();
          Object.assign(context, { step });
          const { method = "GET", path, headers, body } = step;
          // A copy, as autocannon writes the length into it.
          return { ...defaults, method, path, headers: { ...headers }, body };
        },
        onResponse(status, body, context, headers) {
          const { step } = context as { step: Step };
          const outcome = judge(step, toAnswer(status, body, headers ?? {}));
          if (typeof outcome === "string") {
            failure ??= outcome;
          } else if (outcome === true) {
            count++;
          } else {
            followUps.push(outcome);
          }
        },
      },
    ],
  });
  if (failure || result.errors > 0 || count === 0) {
    throw new Error(`${url}: ${failure ?? `${result.errors} errors, ${count} successes`}`);
  }
  return { count, perSecond: count / result.duration };
}

/** One piece of work, to its end. Throws at a wrong answer. */
export async function perform(url: string, step: Step): Promise<void> {
  const outcome = judge(step, await send(url, step));
  if (typeof outcome === "string") {
    throw new Error(`${url}: ${outcome}`);
  }
  return outcome === true ? undefined : perform(url, outcome);
}

/** For the numbers from 1 to `count`, a few at a time. */
export async function performFor(
  url: string,
  count: number,
  stepFor: (number: number) => Step,
): Promise<void> {
  let begun = 0;
  const callers = Array.from({ length: 16 }, async () => {
    while (begun < count) {
      await perform(url, stepFor(++begun));
    }
  });
  await Promise.all(callers);
}

function send(url: string, { method, path, headers, body }: Step): Promise<Answer> {
  return new Promise((resolve, reject) => {
    httpRequest(url + path, { method, headers }, (response) => {
      const answer = (read: string): Answer =>
        toAnswer(response.statusCode ?? 0, read, response.headers);
      resolve(text(response).then(answer));
    })
      .on("error", reject)
      .end(body);
  });
}

function toAnswer(status: number, body: string, headers: Record<string, unknown>): Answer {
  const header = (name: string): string => {
    const sent = Object.keys(headers).find((one) => one.toLowerCase() === name);
    return sent ? [headers[sent]].flat().join("\n") : "";
  };
  return { status, body, header };
}

/** A text tells what was wrong. */
function judge(step: Step, answer: Answer): true | Step | string {
  const { status, body, header } = answer;
  const wrong = (): string => `${step.path}: ${status} ${header("location")} ${body.slice(0, 200)}`;
  try {
    return (status < 400 && step.check(answer)) || wrong();
  } catch (error) {
    return `${wrong()}: ${error}`;
  }
}

/** In milliseconds. Sends at a steady rate whether or not answers come, so that a stall shows in full. */
export async function p99(
  url: string,
  work: Work,
  perSecond: number,
  seconds: number,
): Promise<number> {
  const latencies = Array.from({ length: perSecond * seconds }, async (_, index) => {
    await sleep((index * 1000) / perSecond);
    const startedAt = performance.now();
    await perform(url, work());
    return performance.now() - startedAt;
  });
  return percentile(await Promise.all(latencies), 0.99);
}

export function percentile(values: number[], share: number): number {
  const sorted = values.toSorted((one, other) => one - other);
  return sorted[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}

export function anyOf<Item>(items: Item[]): Item {
  return items[Math.floor(Math.random() * items.length)] as Item;
}

/** From 1 to `count`. */
export function anyUpTo(count: number): number {
  return 1 + Math.floor(Math.random() * count);
}
