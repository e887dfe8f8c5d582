// The types of markup, and of the values that go into it.

import type { RefObject, VNode } from "../vendor/preact.js";

type Node = Pick<VNode, "key" | "props">;
export type Markup = Node | string | number | boolean | null | undefined | Markup[];

/** Written as a method, it also admits a handler that takes one kind of event. */
type Handler = { handle(event: Event): unknown }["handle"];

/** Only variables: the rules stay in the style sheets, and the policy forbids a style as text. */
export type Style = Record<`--${string}`, unknown> & Record<string, string | number>;

export type Html = (
  strings: TemplateStringsArray,
  ...values: (Markup | Handler | Style | RefObject<Element | null>)[]
) => Markup;

export type EventOn<Target extends Element> = Event & { currentTarget: Target };
