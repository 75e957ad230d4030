import { valuesForm } from "../signed-in/attribute-form.ts";
import type { Task, TaskForm } from "../signed-in/task.ts";

export const ownAttributesTask: Task = {
  path: "/account/profile/details",
  async open(request): Promise<TaskForm | undefined> {
    const form = await valuesForm(request, request.caller.account, "person");
    return form && { ...form, name: "ownAttributes", back: "/account" };
  },
};
