// The types of what the gateway sends and takes. `make lint` makes the module "openapi" from the
// gateway's own description of its API.

import type { components, paths } from "openapi";

/** The description lets a field with a default be left out, but the gateway sends them all. */
type Sent<T> = { [Key in keyof T]-?: Sent<T[Key]> };
type Json<T> = { content: { "application/json": T } };
type PathsWith<Shape> = {
  [Path in keyof paths]: paths[Path] extends Shape ? Path : never;
}[keyof paths];

export type Schema<Name extends keyof components["schemas"]> = Sent<components["schemas"][Name]>;

export type GetPath = PathsWith<{ get: { responses: { 200: Json<unknown> } } }>;
export type Answer<Path extends GetPath> = Sent<
  paths[Path]["get"]["responses"][200]["content"]["application/json"]
>;

export type PostPath = PathsWith<{ post: object }>;
export type Body<Path extends PostPath> = paths[Path]["post"] extends {
  requestBody?: Json<infer Fields>;
}
  ? Fields
  : never;

export type Look = Schema<"LookStatus">;
export type LookChange = Omit<Body<"/api/look">, "segment">;
