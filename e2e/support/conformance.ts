import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";

const ajv = addFormats(new Ajv2020({ strict: false, formats: { base64: true } }));
const validators = new Map();

/** Returns a check that throws if an answer, other than a page, is not as the document says. */
export function conformanceCheck({ paths }) {
  return (method, address, { status, type, json }) => {
    const path = address.split("?")[0];
    const responses = paths[path]?.[method.toLowerCase()]?.responses;
    if (!responses || type === "text/html" || status === 302) {
      return;
    }
    const name = `${method} ${path} ${status} ${type ?? ""}`;
    const documented = responses[status] ?? responses[`${Math.floor(status / 100)}XX`];
    const schema = documented?.content?.[type]?.schema;
    if (!documented || (!schema && (json || documented.content))) {
      throw new Error(`${name} is not in the OpenAPI document`);
    }
    if (json) {
      const validate = validators.get(name) ?? ajv.compile(schema);
      validators.set(name, validate);
      if (!validate(json)) {
        throw new Error(
          `${name} differs from the OpenAPI document: ${ajv.errorsText(validate.errors)}`,
        );
      }
    }
  };
}
