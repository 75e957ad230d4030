import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { createGroup } from "../../../src/core/features/administration/manage-groups.ts";
import { exportAccounts } from "../../../src/core/features/transfer/export-accounts.ts";
import { OPERATOR } from "../../../src/core/model/actor.ts";
import { startFoyer } from "../../support/foyer.ts";
import { importInto, ndjson } from "../../support/imports.ts";

const line = (name, group) => ({
  foyer: 1,
  accountID: randomUUID(),
  state: "active",
  created: "2020-01-01T00:00:00.000Z",
  email: `${name}@example.com`,
  groups: [group],
});

test("a new group gets its permissions, and one that is there stays as it is", async () => {
  const { core, installation } = await startFoyer();
  const { group } = await createGroup(core, OPERATOR, "Support", { permissions: ["tickets"] });
  const support = { groupID: group.id, name: "Support", permissions: ["tickets"] };
  const finance = { groupID: randomUUID(), name: "Finance", permissions: ["refunds"] };
  const { stdout, stderr } = await importInto(
    installation,
    ndjson(
      line("new", finance),
      line("second", { ...finance, permissions: ["more"] }),
      line("wider", { name: "SUPPORT", permissions: ["tickets", "refunds"] }),
      line("renamed", { ...support, name: "Helpdesk" }),
      line("admin", { name: "Root", permissions: ["*"] }),
    ),
  );
  const report = stdout + stderr;
  expect(report.match(/(note|refused): .*/g)).toEqual([
    'note: its group "Finance" keeps the permissions that it has here: refunds',
    'note: its group "SUPPORT" keeps the permissions that it has here: tickets',
    'note: its group "Helpdesk" is called "Support" here',
    'refused: its group "Root" has the permission *, which only an account can have',
  ]);

  const exported = [];
  for await (const { groups } of exportAccounts(core)) {
    exported.push(...groups);
  }
  expect(exported).toEqual([finance, finance, support, support]);
});
