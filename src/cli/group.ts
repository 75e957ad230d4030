import { Command, InvalidArgumentError } from "commander";
import type { Core } from "../core/core.ts";
import { setMemberships } from "../core/features/administration/group-members.ts";
import { lockOutsWithoutGroup } from "../core/features/administration/lock-outs.ts";
import {
  countGroupMembers,
  createGroup,
  editGroup,
  listGroups,
  MAX_MEMBERS_COUNTED,
  removeGroup,
} from "../core/features/administration/manage-groups.ts";
import { searchAccounts } from "../core/features/administration/search-accounts.ts";
import { labelOf } from "../core/model/account.ts";
import { OPERATOR } from "../core/model/actor.ts";
import { type Group, groupKey } from "../core/model/group.ts";
import { MAX_PERMISSION_LENGTH, MAX_PERMISSIONS } from "../core/model/permissions.ts";
import { refuse } from "../core/model/refusals.ts";
import type { Refusal, Success } from "../core/outcome.ts";
import { foyerCommand } from "../platform/command-spelling.ts";
import { OperatorError } from "../platform/operator-error.ts";
import { examples } from "./help.ts";
import {
  askFirst,
  type JsonOption,
  jsonOption,
  printable,
  report,
  toColumns,
  wholeNumberUpTo,
  yesOption,
} from "./terminal.ts";
import { withCore, withExistingCore } from "./with-core.ts";

interface PermissionOptions extends JsonOption {
  add?: string[];
  remove?: string[];
}

export function groupCommand(): Command {
  const group = new Command("group")
    .summary("Manage groups and their members")
    .description(
      "Manage groups and their members. An app can admit only certain groups, and a group " +
        "can give its members permissions.",
    );
  const onGroup = (name: string, summary: string, description: string): Command =>
    group
      .command(name)
      .summary(summary)
      .description(description)
      .argument("<group>", "The group's name or ID.")
      .addOption(jsonOption());

  group
    .command("list")
    .summary("List the groups")
    .description("List the groups with their IDs, numbers of members and permissions.")
    .addOption(jsonOption())
    .action((options: JsonOption) => withExistingCore((core) => list(core, options)));
  onGroup(
    "show",
    "Show a group and its members",
    "Show a group with its permissions and its members, newest first.",
  )
    .option("--limit <number>", "Show at most this many members.", wholeNumberUpTo(100_000), 1000)
    .action((name: string, options: JsonOption & { limit: number }) =>
      withGroup(name, (core, found) => show(core, found, options)),
    );
  group
    .command("create")
    .summary("Create a group")
    .description("Create a group with no members.")
    .argument("<name>", "The group's name.")
    .addHelpText("after", examples("group create support --permission refunds"))
    .option(
      "--permission <permission>",
      "A permission that the group's members get. Repeat the option for more.",
      addPermission,
    )
    .addOption(jsonOption())
    .action((name: string, options: JsonOption & { permission?: string[] }) =>
      withCore(async (core) => {
        const made = orFail(
          await createGroup(core, OPERATOR, name, { permissions: options.permission }),
        );
        report(options, summarize(made.group), `Created the group ${made.group.name}.`);
      }),
    );
  onGroup(
    "rename",
    "Rename a group",
    "Rename a group. Clients admit groups by name, so if a client lists this group in " +
      "allowedGroups, add the new name there first. Until then, the command refuses.",
  )
    .argument("<name>", "The new name.")
    .action((name: string, newName: string, options: JsonOption) =>
      withGroup(name, (core, found) => rename(core, found, newName, options)),
    );
  onGroup(
    "delete",
    "Delete a group",
    "Delete a group. Its members keep their accounts. If an app admits only this group, " +
      "the command first says how many accounts would lose access.",
  )
    .addOption(yesOption())
    .action((name: string, options: JsonOption & { yes?: boolean }) =>
      withGroup(name, (core, found) => remove(core, found, options)),
    );
  for (const [verb, description] of [
    ["add", "Add accounts to a group"],
    ["remove", "Remove accounts from a group"],
  ] as const) {
    onGroup(
      verb,
      description,
      `${description}. If one of the accounts is unknown, nothing changes.`,
    )
      .argument("<account...>", "The email address, username or ID of each account.")
      .addHelpText("after", examples(`group ${verb} staff ada@example.com grace@example.com`))
      .action((name: string, accounts: string[], options: JsonOption) =>
        withGroup(name, (core, found) =>
          changeMembers(core, found, accounts, verb === "add", options),
        ),
      );
  }
  onGroup(
    "permissions",
    "Show or change a group's permissions",
    "Print the permissions that a group gives its members, after applying any changes.",
  )
    .option("--add <permission>", "Add this permission. Repeat the option for more.", addPermission)
    .option(
      "--remove <permission>",
      "Remove this permission. Repeat the option for more.",
      addPermission,
    )
    .addHelpText("after", examples("group permissions support --add refunds"))
    .action((name: string, options: PermissionOptions) =>
      withGroup(name, (core, found) => changePermissions(core, found, options)),
    );
  return group;
}

function addPermission(permission: string, earlier: string[] = []): string[] {
  if (permission === "" || permission.length > MAX_PERMISSION_LENGTH) {
    throw new InvalidArgumentError(`A permission has 1 to ${MAX_PERMISSION_LENGTH} characters.`);
  }
  return [...earlier, permission];
}

function orFail<Outcome extends Success | Refusal>(outcome: Outcome): Exclude<Outcome, Refusal> {
  if (outcome.ok) {
    return outcome as Exclude<Outcome, Refusal>;
  }
  throw new OperatorError(
    refuse.is(outcome, "unknown_member")
      ? `there is no account ${printable(outcome.given)}, so nothing was changed; see: ${foyerCommand("user list")}`
      : outcome.message.replace(/^./, (first) => first.toLowerCase()),
  );
}

function withGroup(
  given: string,
  work: (core: Core, group: Group) => Promise<void>,
): Promise<void> {
  return withExistingCore(async (core) => {
    const { groups } = orFail(await listGroups(core, OPERATOR));
    const key = groupKey(given);
    const group =
      groups.find(({ id }) => id === key) ?? groups.find(({ name }) => groupKey(name) === key);
    if (!group) {
      throw new OperatorError(
        `there is no group ${printable(given)}; see: ${foyerCommand("group list")}`,
      );
    }
    await work(core, group);
  });
}

function summarize({ id, name, permissions }: Group): object {
  return { groupID: id, name, permissions };
}

async function list(core: Core, options: JsonOption): Promise<void> {
  const { groups } = orFail(await listGroups(core, OPERATOR));
  const rows = [["ID", "NAME", "MEMBERS", "PERMISSIONS"]];
  for (const group of groups) {
    const size = await countGroupMembers(core, group);
    const members = size === MAX_MEMBERS_COUNTED ? `${size} or more` : `${size}`;
    rows.push([group.id, group.name, members, group.permissions.join(" ") || "-"]);
  }
  report(options, groups.map(summarize), toColumns(rows));
}

async function show(
  core: Core,
  group: Group,
  options: JsonOption & { limit: number },
): Promise<void> {
  const { accounts, next } = orFail(
    await searchAccounts(core, OPERATOR, { groupId: group.id }, options.limit),
  );
  const members = accounts.map(({ uuid, email, username, name }) => ({
    accountID: uuid,
    email,
    username,
    name,
  }));
  const [first = "-", ...more] = accounts.map(labelOf);
  const rows = [
    ["groupID", group.id],
    ["name", group.name],
    ["permissions", group.permissions.join(" ") || "-"],
    ["members", first],
    ...more.map((label) => ["", label]),
  ];
  report(options, { ...summarize(group), members }, toColumns(rows));
  if (next) {
    console.error("There are more members; raise --limit.");
  }
}

/** Says who loses access to an app once no group has this name. */
async function warnOfLockOuts(core: Core, group: Group, prefix = ""): Promise<object[]> {
  const { lockOuts } = orFail(await lockOutsWithoutGroup(core, OPERATOR, group));
  for (const { sentence } of lockOuts) {
    console.error(printable(`${prefix}${sentence}.`));
  }
  return lockOuts;
}

async function rename(core: Core, group: Group, name: string, options: JsonOption): Promise<void> {
  const edited = await editGroup(core, OPERATOR, group.id, () => ({ name }));
  if (refuse.is(edited, "group_name_in_use")) {
    await warnOfLockOuts(core, group, "Under another name, ");
  }
  const renamed = orFail(edited).group;
  report(options, summarize(renamed), `${group.name} is now ${renamed.name}.`);
}

async function remove(
  core: Core,
  group: Group,
  options: JsonOption & { yes?: boolean },
): Promise<void> {
  const lockOuts = await warnOfLockOuts(core, group);
  await askFirst(`Delete the group ${group.name}?`, options);
  orFail(await removeGroup(core, OPERATOR, group.id));
  report(options, { ...summarize(group), lockOuts }, `Deleted the group ${group.name}.`);
}

async function changeMembers(
  core: Core,
  group: Group,
  accounts: string[],
  isMember: boolean,
  options: JsonOption,
): Promise<void> {
  const { changed } = orFail(await setMemberships(core, OPERATOR, group.id, accounts, isMember));
  const lines = changed.map(
    (one) => `${labelOf(one)} has ${isMember ? "joined" : "left"} ${group.name}.`,
  );
  const unchanged = `Nothing changed: ${isMember ? "they are members already" : "they are not members"}.`;
  const data = {
    ...summarize(group),
    [isMember ? "added" : "removed"]: changed.map(({ uuid }) => uuid),
  };
  report(options, data, lines.join("\n") || unchanged);
}

async function changePermissions(
  core: Core,
  { id }: Group,
  { add = [], remove = [], json }: PermissionOptions,
): Promise<void> {
  const edited = await editGroup(core, OPERATOR, id, (group) => {
    const permissions = [...new Set([...group.permissions, ...add])].filter(
      (one) => !remove.includes(one),
    );
    if (permissions.length > MAX_PERMISSIONS) {
      throw new OperatorError(`a group can carry at most ${MAX_PERMISSIONS} permissions`);
    }
    return { permissions };
  });
  const { group } = orFail(edited);
  report(
    { json },
    summarize(group),
    group.permissions.join("\n") || `${group.name} carries no permissions.`,
  );
}
