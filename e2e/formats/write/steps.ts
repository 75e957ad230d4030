import { setTimeout as sleep } from "node:timers/promises";

// A step that goes wrong must stop the script, or a fixture would lack a row for good.

export async function must(status, request) {
  const answer = await request;
  if (answer.status !== status) {
    throw new Error(`Expected ${status}, got ${answer.status}: ${answer.text.slice(0, 2000)}`);
  }
  return answer;
}

export async function until(what, isTrue) {
  const deadline = Date.now() + 20_000;
  while (!(await isTrue())) {
    if (Date.now() > deadline) {
      throw new Error(`Waited in vain for ${what}`);
    }
    await sleep(100);
  }
}

/** A refusal shows as a hole where its token or link should be. */
export function checkHeld(value, path = "held") {
  if (value === undefined || value === null || value === "") {
    throw new Error(`Foyer gave nothing for ${path}`);
  }
  for (const [key, inner] of typeof value === "object" ? Object.entries(value) : []) {
    checkHeld(inner, `${path}.${key}`);
  }
}
