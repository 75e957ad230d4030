import * as z from "zod";
import { PROVIDER_ID } from "../../../platform/settings/provider-names.ts";
import type { AccountExport, Table } from "../../core.ts";
import type { Account } from "../../model/account.ts";
import { byAccount, exportedList, exportedText, orNull } from "../../model/export-fields.ts";
import { GROUP_NAME } from "../../model/group.ts";
import { MAX_PERMISSION_LENGTH, MAX_PERMISSIONS } from "../../model/permissions.ts";
import { findMemberships, findProvidedMemberships, insertMemberships } from "./member-store.ts";
import { mergeMemberships } from "./merge.ts";

const schema = z.object({
  groups: exportedList(
    z.object({
      groupID: orNull(z.guid().toLowerCase()),
      name: exportedText.regex(GROUP_NAME),
      permissions: z
        .array(exportedText.min(1).max(MAX_PERMISSION_LENGTH))
        .max(MAX_PERMISSIONS)
        .optional(),
      providers: z.array(z.string().regex(PROVIDER_ID)).min(1).max(100).optional(),
    }),
  ),
});

export type PortableGroups = z.output<typeof schema>;

const groupsExport: AccountExport<PortableGroups> = {
  schema,
  async read(core, accounts): Promise<(account: Account) => PortableGroups> {
    const ids = accounts.map(({ id }) => id);
    const groupsOf = byAccount(await findMemberships(core.db, ids), "name");
    const provided = await findProvidedMemberships(core.db, ids);
    const givers = new Map(
      provided.map((one) => [`${one.accountId} ${one.groupId}`, one.providers]),
    );
    return (account) => ({
      groups: groupsOf(account).map(({ id, name, permissions }) => {
        const providers = givers.get(`${account.id} ${id}`);
        return {
          groupID: id,
          name,
          ...(permissions.length > 0 && { permissions }),
          ...(providers && { providers }),
        };
      }),
    });
  },
  write: (core, trx, accounts) => insertMemberships(trx, accounts, core.clock.now()),
};

export const groupsTable: Table = {
  name: "account_groups",
  primaryKey: ["id"],
  clone: "keep",
  erase: "keep",
};

export const groupMembersTable: Table = {
  name: "group_members",
  primaryKey: ["group_id", "account_id"],
  clone: "keep",
  erase: "delete",
  merge: mergeMemberships,
  export: groupsExport,
};
