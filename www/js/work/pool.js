// Workers that take requests in order. A worker is cancelled by ending it, and one that dies is replaced.
import { workerScript } from "../assets.js";
import { moduleOf, programOf } from "../programs.js";
import { dropInheritedKeys } from "../user-keys.js";
import { plainData, unwrap } from "../wasm.js";

/** A cancelled request may finish by itself for this long, which is cheaper than a new worker. */
const GRACE_MS = 60;
/** WebAssembly memory never shrinks, so a worker that has grown past this is replaced. */
const MOST_BYTES = 128 << 20;

/** With its module at hand a request leaves at once, and is solved while the page is brought up to date. @type {Map<string, WebAssembly.Module>} */
const compiled = new Map();

/** A script that cannot be loaded gives a plain event, and one that fails gives its error. @param {Event} event */
function failure(event) {
  if (!(event instanceof ErrorEvent && event.message))
    return new Error(
      "The solver could not be loaded. The site may have been updated, or the network may be down. Reload the page: your input is kept in its address.",
    );
  const cause = event.message.replace(/^Uncaught /, "");
  return new Error(`The solver stopped (${cause}). Your input is kept: try a smaller scenario, or reload the page.`);
}

/**
 * @typedef {object} Pending
 * @property {{ program: string, request: object, bytes?: Uint8Array }} message
 * @property {WebAssembly.Module} module
 * @property {Job} job
 * @property {(reply: any) => void} resolve
 * @property {(error: unknown) => void} reject
 * @property {boolean} [isRetry]
 */

/**
 * @template {{ op: string }} [Request=import("../../web.js").WorkerRequest]
 * @template {{ op: string, reply: unknown }} [Reply=import("../../web.js").WorkerReply]
 */
export class Pool {
  /** @type {Pending[]} */
  #queue = [];
  /** @type {Worker[]} */
  #idle = [];
  #busy = 0;
  /** The programs that each worker has been given. @type {WeakMap<Worker, Set<string>>} */
  #given = new WeakMap();

  /** @param {number} size @param {string} [script] The workers'. */
  constructor(size, script = "worker.js") {
    this.script = script;
    this.size = size;
  }

  /** @template {Request} Asked @param {Asked} request @param {Job} [job] @param {Uint8Array} [bytes] @returns {Promise<ReplyTo<Reply, Asked>>} */
  async run(request, job = {}, bytes) {
    const program = job.program ?? programOf("scenario" in request ? request.scenario : undefined);
    const message = { program, request: plainData(request), bytes };
    const module = compiled.get(program) ?? (await moduleOf(program));
    compiled.set(program, module);
    return new Promise((resolve, reject) => {
      this.#queue.push({ message, module, job, resolve, reject });
      this.#next();
    });
  }

  /** Starts the workers ahead of their first request. @param {import("../programs.js").Program} program */
  async warm(program) {
    const module = await moduleOf(program);
    while (this.#idle.length + this.#busy < this.size) {
      const worker = this.#spawn();
      this.#post(worker, { program }, module);
      this.#idle.push(worker);
    }
  }

  /** @param {Worker} worker @param {{ program: string }} message @param {WebAssembly.Module} module */
  #post(worker, message, module) {
    const given = this.#given.get(worker) ?? new Set();
    worker.postMessage(given.has(message.program) ? message : { ...message, module });
    this.#given.set(worker, given.add(message.program));
  }

  #spawn() {
    const worker = new Worker(workerScript(this.script), { type: "module" });
    worker.onerror = (event) => {
      event.preventDefault();
      this.#idle = this.#idle.filter((other) => other !== worker);
    };
    return worker;
  }

  #next() {
    while (this.#busy < this.size && this.#queue.length) {
      const [pending] = this.#queue.splice(0, 1);
      if (pending.job.signal?.aborted) pending.reject(pending.job.signal.reason);
      else this.#start(this.#idle.pop() ?? this.#spawn(), pending);
    }
  }

  /** @param {Worker} worker @param {Pending} pending */
  #start(worker, pending) {
    const { signal, progress } = pending.job;
    const listening = new AbortController();
    let timer = 0;
    /** @param {boolean} keep */
    const release = (keep) => {
      listening.abort();
      clearTimeout(timer);
      if (keep) this.#idle.push(worker);
      else worker.terminate();
      this.#busy--;
      this.#next();
    };
    const cancel = () => {
      pending.reject(signal?.reason);
      timer = setTimeout(() => release(false), GRACE_MS);
    };
    /** @param {MessageEvent} event */
    const receive = ({ data }) => {
      if (!data.reply) return progress?.(data.progress);
      release(data.memory < MOST_BYTES);
      try {
        const { op, reply } = unwrap(data.reply);
        const report = op === "simulate" ? reply : reply?.report;
        if (report) dropInheritedKeys(report);
        pending.resolve(reply);
      } catch (error) {
        pending.reject(error);
      }
    };
    /** @param {Event} event */
    const die = (event) => {
      if (pending.isRetry) pending.reject(failure(event));
      else this.#queue.unshift({ ...pending, isRetry: true });
      release(false);
    };
    signal?.addEventListener("abort", cancel, { signal: listening.signal });
    worker.addEventListener("message", receive, { signal: listening.signal });
    worker.addEventListener("error", die, { signal: listening.signal });
    this.#busy++;
    this.#post(worker, pending.message, pending.module);
  }
}
