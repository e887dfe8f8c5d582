// Downloads and uploads.

import { toast } from "../ui/toast.js";
import { NO_TIMEOUT, reportFailure, request, urlOf } from "./requests.js";
import { tokenHeaders } from "./token.js";

const SAVING_MS = 60_000;

/**
 * Saves a file, and gives its response or null. A plain link could not carry the token.
 * @param {string} path
 * @param {string} [name] By default, the one that the gateway gives.
 */
export async function download(path, name) {
  const response = await reportFailure(request(path, NO_TIMEOUT));
  const blob = await response?.blob().catch(() => toast("The download broke off."));
  if (!response || !blob) return null;
  const link = document.createElement("a");
  const given = response.headers.get("Content-Disposition")?.match(/filename="(.*)"/)?.[1];
  link.download = name ?? given ?? "";
  link.href = URL.createObjectURL(blob);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), SAVING_MS);
  return response;
}

/**
 * Gives whether the file was stored.
 * @param {string} path
 * @param {File} file
 * @param {(share: number) => void} onProgress Gets what has been sent, which `fetch` cannot tell.
 */
export async function upload(path, file, onProgress) {
  /** @type {Promise<Response>} */
  const sent = new Promise((resolve, reject) => {
    const put = new XMLHttpRequest();
    put.open("PUT", urlOf(path));
    for (const header of Object.entries(tokenHeaders())) put.setRequestHeader(...header);
    put.upload.onprogress = ({ loaded, total }) => onProgress(loaded / (total || 1));
    put.onload = () => resolve(new Response(put.responseText || null, { status: put.status }));
    put.onerror = reject;
    put.send(file);
  });
  return (await reportFailure(sent)) !== null;
}
