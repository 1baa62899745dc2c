/** The HTTP API of the server that these files came from. */

import { ServerError } from "./errors.js";

export const SERVER = new URL("../../", import.meta.url);

/**
 * A tag for routes: what is put into one is escaped.
 * @param {TemplateStringsArray} parts
 * @param {(string | number)[]} values
 */
export function route(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

export class Api {
  token = "";

  /**
   * @param {string} method
   * @param {string} path below `api/`
   * @param {object} [body] a form, or anything that can be JSON
   * @param {AbortSignal} [signal]
   */
  async send(method, path, body, signal) {
    const isJson = body !== undefined && !(body instanceof FormData);
    const headers = {
      ...(isJson && { "Content-Type": "application/json" }),
      ...(this.token && { Authorization: `Bearer ${this.token}` }),
    };
    const request = { method, headers, signal, body: isJson ? JSON.stringify(body) : body };
    const response = await fetch(new URL(`api/${path}`, SERVER), request).catch(unreachable);
    if (response.ok) return response;
    // A proxy in between answers with a page of its own.
    throw new ServerError((await response.json().catch(unreachable)).error);
  }

  /** @param {string} path @param {AbortSignal} [signal] */
  async get(path, signal) {
    return (await this.send("GET", path, undefined, signal)).json().catch(unreachable);
  }

  /** @param {string} path @param {object} body */
  async post(path, body) {
    return (await this.send("POST", path, body)).json().catch(unreachable);
  }
}

/** @returns {never} */
function unreachable() {
  throw new ServerError({ code: "unavailable", message: "the server cannot be reached" });
}

/** @param {string} image a URL, or a path on the server */
export function imageUrl(image) {
  return URL.canParse(image, SERVER) ? new URL(image, SERVER).href : "";
}

/**
 * Hand a reply to the browser as a file.
 * @param {Response} response
 * @param {string} name
 */
export async function download(response, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
