import { expect } from "vitest";
import { CALLBACK } from "./clients.ts";

export function expectProblem(response, status, code, error) {
  expect(response.type, response.text).toBe("application/problem+json");
  expect(response.json).toMatchObject({ status, code, ...(error && { error }) });
  expect(response.status).toBe(status);
}

/** A redirect to the registered callback with exactly these parameters. */
export function expectCallback(response, parameters) {
  expect(response.status, response.text).toBe(302);
  expect(response.location.split("?")[0]).toBe(CALLBACK);
  expect(response.sent).toEqual(parameters);
}

export const A_JWT = expect.stringMatching(/^eyJ[\w-]+\.[\w-]+\.[\w-]+$/);
