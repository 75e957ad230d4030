import { Command } from "commander";
import { expect, test } from "vitest";
import { toClient } from "../core/model/client-definition.ts";
import { parseDefinition } from "../core/services/clients/parse-definition.ts";
import { addUpdateOptions, toUpdatedClient } from "./client-update.ts";

const READ = { name: "read", label: "Read", permission: undefined };
const REFUND = { name: "refund", label: "Refund", permission: "refunds" };

const before = toClient({
  clientID: "app",
  name: "App",
  admin: true,
  manageAccount: false,
  tokenLifetime: 60,
  allowedGroups: ["Staff"],
  config: { tokenMethod: "cookie", disableStrategies: ["passkey"] },
  resource: "urn:x:app",
  scopes: { read: "Read", refund: { label: "Refund", permission: "refunds" } },
});

function updated(line) {
  const command = new Command().exitOverride();
  addUpdateOptions(command);
  const given = command.parse(line.split(" "), { from: "user" }).opts();
  return toClient(parseDefinition(toUpdatedClient(before, given), { isStrict: false }).definition);
}

test.each([
  ["--name Other", { name: "Other" }],
  ["--no-name", { name: "app" }],
  ["--no-admin --device-flow", { admin: false, deviceFlow: true }],
  ["--manage-account", { manageAccount: true }],
  ["--no-manage-account", {}],
  ["--no-token-lifetime", { tokenLifetime: 30 * 86_400 }],
  ["--allowed-group A --allowed-group B", { allowedGroups: ["A", "B"] }],
  ["--no-allowed-group", { allowedGroups: [] }],
  ["--no-allowed-group --allowed-group A", { allowedGroups: ["A"] }],
  ["--token-method body", { tokenMethods: ["body"] }],
  ["--no-disable-strategy", { disabledStrategies: [] }],
  ["--scope refund=Repay", { scopes: [{ ...REFUND, label: "Repay" }] }],
  ["--scope read=Read", { scopes: [READ] }],
  ["--no-scope-permission", { scopes: [READ, { ...REFUND, permission: undefined }] }],
  ["--no-resource", { resource: undefined, scopes: [] }],
])("%s changes that, and nothing else", (line, changes) => {
  expect(updated(line)).toEqual({ ...before, ...changes });
});
