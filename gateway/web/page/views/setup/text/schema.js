// Looks up a place of the mapping in its JSON Schema.

import { ITEM } from "./outline.js";

/**
 * @typedef {object} Schema As much of JSON Schema as completion needs.
 * @property {string} [$ref]
 * @property {Record<string, Schema>} [$defs]
 * @property {Schema[]} [anyOf]
 * @property {Record<string, Schema>} [properties]
 * @property {Schema | boolean} [additionalProperties]
 * @property {Schema} [items]
 * @property {string | string[]} [type]
 * @property {string} [description]
 * @property {unknown} [const]
 * @property {unknown[]} [enum]
 * @property {unknown[]} [examples]
 */

/**
 * All the forms that the value at a path may take.
 * @param {Schema} root
 * @param {string[]} path
 */
export function formsAt(root, path) {
  /** @type {(schema: Schema | boolean | undefined) => Schema[]} */
  const formsOf = (schema) => {
    if (typeof schema !== "object") return [];
    const referred = root.$defs?.[schema.$ref?.split("/").at(-1) ?? ""];
    return [schema, ...[referred, ...(schema.anyOf ?? [])].flatMap(formsOf)];
  };
  /** @type {(schema: Schema, key: string) => Schema | boolean | undefined} */
  const below = (schema, key) =>
    key === ITEM ? schema.items : (schema.properties?.[key] ?? schema.additionalProperties);
  return path.reduce(
    (forms, key) => forms.flatMap((each) => formsOf(below(each, key))),
    formsOf(root),
  );
}

/** Each key with its description. @type {(forms: Schema[]) => [string, string][]} */
export const keysOf = (forms) =>
  forms
    .flatMap(({ properties = {} }) => Object.entries(properties))
    .map(([key, { description = "" }]) => [key, description]);

/** The words among the values. Numbers are other spellings of them. @param {Schema[]} forms */
export const valuesOf = (forms) =>
  forms
    .flatMap((each) =>
      each.type === "boolean"
        ? ["true", "false"]
        : [each.const, ...(each.enum ?? []), ...(each.examples ?? [])],
    )
    .filter((value) => typeof value === "string");
