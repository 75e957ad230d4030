import { expect, test } from "vitest";
import { normalizeUrl } from "./same-url.ts";

test.each([
  ["https://app.example", "https://app.example/"],
  ["HTTPS://App.Example:443?a=B", "https://app.example/?a=B"],
  ["http://[::1]:80/Bye", "http://[::1]/Bye"],
  ["https://bücher.example", "https://xn--bcher-kva.example/"],
])("%s is %s", (url, normal) => {
  expect(normalizeUrl(url)).toBe(normal);
});

test.each([
  "https://app.example/bye/",
  "https://app.example//",
  `https://${"字".repeat(2048)}`,
  "https://app.example/a/../%42ye",
  "https://app.example:80/",
  "https://app.example#x",
  "https://app.example@evil.example",
  "https://app.example\\.evil.example",
  "https://app.example\t.evil.example",
  "https://app.example:no",
  "app.example",
  "",
])("%j stays as it is", (url) => {
  expect(normalizeUrl(url)).toBe(url);
});
