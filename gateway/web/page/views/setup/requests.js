// Requests whose refusals the Set-up tab explains itself.

import { NO_TIMEOUT, reportFailure, request } from "../../api/requests.js";
import { tokenHeaders } from "../../api/token.js";

/** @typedef {Pick<import("../../api/types.js").Schema<"ProblemEntry">, "line" | "cause" | "cure">} Problem */

/** Why the gateway did not do as it was asked. Its status is 0 if it did not answer. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{error: string, line?: number | null, problems?: Problem[]}} answer
   */
  constructor(status, { error, line = null, problems = [] }) {
    super(error);
    this.status = status;
    this.problems = problems.length ? problems : [{ line, cause: error, cure: "" }];
  }
}

/**
 * Gives the response, or throws a `Refusal`.
 * @param {string} path
 * @param {{method?: string, body?: string | Blob, headers?: Record<string, string>}} options
 */
export async function send(path, { headers, ...options } = {}) {
  const all = { ...NO_TIMEOUT, ...options, headers: { ...tokenHeaders(), ...headers } };
  const response = await request(path, { cache: "no-store", ...all }).catch(() => null);
  if (response?.ok) return response;
  const answer = await response
    ?.clone()
    .json()
    .catch(() => null);
  if (!response || !answer) throw new Refusal(0, { error: "The gateway did not answer." });
  await reportFailure(Promise.resolve(response), () => {}); // so that no alert repeats it
  throw new Refusal(response.status, answer);
}

/** @type {(...asked: Parameters<typeof send>) => ReturnType<Response["json"]>} */
export const fetchJson = async (...asked) => (await send(...asked)).json();

/** For a `catch` that deals only with refusals. @param {unknown} error */
export function asRefusal(error) {
  if (error instanceof Refusal) return error;
  throw error;
}
