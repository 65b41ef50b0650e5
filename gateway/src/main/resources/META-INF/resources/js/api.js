/** Calls the gateway. The token lives in the tab's session storage, and goes nowhere else. */
const TOKEN = "countermatch-token";
const REFRESH = "countermatch-refresh";

export class ApiError extends Error {
  /** @param {number} status @param {string} detail @param {InputError[]} errors @param {boolean} guarded whether it only looks like a mistake */
  constructor(status, detail, errors = [], guarded = false) {
    super(detail);
    this.status = status;
    this.errors = errors;
    this.guarded = guarded;
  }
}

/** A browser refuses to send a file that has changed on disk since it was chosen. */
export class ChangedFileError extends Error {
  /** @param {File} file */
  constructor(file) {
    super(`${file.name} has changed since you chose it. Choose it again.`);
    this.file = file;
  }
}

/** Why a request was not answered. @param {RequestInit["body"]} body */
async function unanswered(body) {
  for (const part of body instanceof FormData ? body.values() : [body]) {
    if (
      part instanceof File &&
      !(await part
        .slice(0, 1)
        .arrayBuffer()
        .catch(() => null))
    )
      return new ChangedFileError(part);
  }
  return new ApiError(0, "The gateway did not answer. Check that it is running, and try again.");
}

/** A token as it was pasted, perhaps from a file or a letter, with quotes around it. @param {string} text */
export const pastedToken = (text) => text.replace(/^[\s\p{Quotation_Mark}`]+|[\s\p{Quotation_Mark}`,]+$/gu, "");

export const signedIn = () => sessionStorage.getItem(TOKEN) !== null;

/** @param {string | null} token @param {string} refresh what renews it, if anything does */
export function setToken(token, refresh = "") {
  sessionStorage.setItem(REFRESH, refresh);
  if (token === null) sessionStorage.removeItem(TOKEN);
  else sessionStorage.setItem(TOKEN, token);
}

/** A provider may take a refresh token only once, so requests that fail together share one renewal. @type {Promise<boolean> | null} */
let renewal = null;

async function renew() {
  const refresh = sessionStorage.getItem(REFRESH);
  if (!refresh) return false;
  const response = await fetch("sign-in", {
    method: "POST",
    body: JSON.stringify({ refresh, redirect: location.origin + location.pathname }),
  });
  const body = await response.json();
  if (response.ok) setToken(body.token, body.refresh || refresh);
  else if (response.status !== 401) throw new ApiError(response.status, body.detail);
  return response.ok;
}

/** @param {string} id */
export const studyPath = (id) => `/studies/${encodeURIComponent(id)}`;

/** @param {string} path @param {Omit<RequestInit, "headers"> & {accept?: string, headers?: Record<string, string>}} options */
export async function call(path, options = {}, mayRenew = true) {
  const token = sessionStorage.getItem(TOKEN) ?? "";
  if (/[^ -~]/.test(token)) throw new ApiError(401, "No token has such characters.");
  const headers = {
    ...options.headers,
    Authorization: `Bearer ${token}`,
    Accept: options.accept ?? "application/json",
  };
  const response = await fetch(`api/v1${path}`, { ...options, headers }).catch(async () => {
    throw await unanswered(options.body);
  });
  if (response.ok) return response;
  if (response.status === 401 && mayRenew && (await (renewal ??= renew().finally(() => (renewal = null)))))
    return call(path, options, false);
  const problem = await response.json().catch(() => ({ detail: `The gateway answered ${response.status}.` }));
  throw new ApiError(response.status, problem.detail, problem.errors, problem.type === "urn:countermatch:guarded");
}

/** @param {string} path @param {Parameters<typeof call>[1]} options @returns {Promise<any>} */
export const json = async (path, options = {}) => (await call(path, options)).json();

/** The last page of a long list. @param {string} path ends in ? or & @param {string} key @param {AbortSignal} signal @returns {Promise<any[]>} */
export async function newest(path, key, signal) {
  const limit = 1000;
  const first = await json(`${path}limit=${limit}`, { signal });
  return (first.next === null ? first : await json(`${path}limit=${limit}&offset=${first.total - limit}`, { signal }))[
    key
  ];
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * Follows a study's estimates until the signal aborts. Each connection starts with the latest of every model, so
 * reconnecting, to any replica, is all that recovery takes. EventSource cannot send a token.
 *
 * @param {string} study @param {AbortSignal} signal
 * @param {{connected(live: boolean): void, estimate(estimate: Estimate): void, removed(model: string): void}} listener
 */
export async function follow(study, signal, listener) {
  while (!signal.aborted) {
    // The gateway beats every 15 seconds, so a longer silence is a dead connection.
    const silence = new AbortController();
    let timer = setTimeout(() => silence.abort(), 40_000);
    try {
      const response = await call(`${studyPath(study)}/estimates/stream`, {
        accept: "text/event-stream",
        signal: AbortSignal.any([signal, silence.signal]),
      });
      const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
      listener.connected(true);
      let rest = "";
      for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
        clearTimeout(timer);
        timer = setTimeout(() => silence.abort(), 40_000);
        const events = (rest + chunk.value).split("\n\n");
        rest = events.pop() ?? "";
        for (const lines of events.map((event) => event.split("\n"))) {
          const data = lines.find((line) => line.startsWith("data:"))?.slice("data:".length);
          if (data && lines.includes("event:removed")) listener.removed(JSON.parse(data).model);
          else if (data) listener.estimate(JSON.parse(data));
        }
      }
    } catch (error) {
      // Drawing the page anew asks for a sign-in. For any other cause, the remedy is to connect again.
      if (error instanceof ApiError && error.status === 401) dispatchEvent(new Event("hashchange"));
    }
    clearTimeout(timer);
    listener.connected(false);
    await pause(2000);
  }
}
