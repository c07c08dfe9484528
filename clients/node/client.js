// A client of the sheetshop service. docs/integrator/http.md describes it.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { create, fromJson, merge, toJson } from "@bufbuild/protobuf";
import { Code, ConnectError, createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-node";
import { ResultSchema } from "./generated/sheetshop/v1/run_pb.js";
import { ScheduleSchema } from "./generated/sheetshop/v1/schedule_pb.js";
import { CreateRunRequestSchema, ReleaseSchema, SchedulerService } from "./generated/sheetshop/v1/scheduler_pb.js";

const PAUSE_MS = 500;
const HEARTBEAT = { seconds: 15n };
const LARGEST_PAGE = 500;
const JSON_OPTIONS = { alwaysEmitImplicit: true };
const NETWORK_ERRORS = ["ECONNABORTED", "ECONNRESET", "EHOSTDOWN", "EHOSTUNREACH", "ENETDOWN", "ENETUNREACH", "EPIPE"];

/** Whether the call failed on its way, so that it is worth another try. The server's own ABORTED has no cause. */
export function isLost(error) {
  if (!(error instanceof ConnectError)) return false;
  if (error.code === Code.Unavailable || (error.code === Code.Aborted && error.cause)) return true;
  if (/missing EndStreamResponse|premature|incomplete envelope/.test(error.rawMessage)) return true; // cut off by a proxy
  const causes = [error.cause, ...(error.cause?.errors ?? [])];
  return causes.some((cause) => NETWORK_ERRORS.includes(cause?.code));
}

export class Client {
  #retryMs;

  /** `tls` takes the options of `https.request`, such as `ca`, `cert` and `key`. */
  constructor(baseUrl, { apiKey, tls, retrySeconds = 60 } = {}) {
    const authorize = (next) => (request) => {
      if (apiKey) request.header.set("Authorization", `Bearer ${apiKey}`);
      return next(request);
    };
    const transport = createConnectTransport({ baseUrl, httpVersion: "1.1", nodeOptions: tls, interceptors: [authorize] });
    /** Every call of the service, in generated messages and without retries. */
    this.calls = createClient(SchedulerService, transport);
    this.#retryMs = 1000 * retrySeconds;
  }

  /** Solve a problem and fetch every schedule. The problem, options, basis and result are proto3 JSON. */
  async solve(problem, options = {}, { requestId, onProgress, basis = null, labels = {} } = {}) {
    requestId ||= randomUUID();
    const request = fromJson(CreateRunRequestSchema, { problem, options, basis, labels, requestId });
    const accepted = await this.#retry(() => this.calls.createRun(request));
    const run = await this.#watch(accepted.run.id, onProgress);
    if (!run.baseline) throw new Error(`run ${run.id} ended without a schedule: ${run.error || "it was cancelled"}`);
    const result = create(ResultSchema, { run, notes: run.notes, baseline: await this.#schedule(run.id, run.baseline.id) });
    for (const { id } of run.front) result.schedules.push(await this.#schedule(run.id, id));
    if (run.nearest) result.nearest = await this.#schedule(run.id, run.nearest.id);
    if (run.kept) result.kept = await this.#schedule(run.id, run.kept.id);
    return toJson(ResultSchema, result, JSON_OPTIONS);
  }

  /** Make a schedule the shop's plan in force. Throws `Code.Aborted` if the shop is not at `expectedRevision`. */
  async releaseSchedule(shopId, runId, scheduleId, { expectedRevision = 0, allowViolations = false } = {}) {
    const request = { shopId, runId, scheduleId, expectedRevision, allowViolations };
    const { release } = await this.#retry(() => this.calls.releaseSchedule(request));
    return toJson(ReleaseSchema, release, JSON_OPTIONS);
  }

  /** A shop's releases, the newest first. */
  async listReleases(shopId, { limit = Infinity } = {}) {
    const releases = [];
    let pageToken = "";
    do {
      const request = { shopId, pageToken, pageSize: Math.min(limit, LARGEST_PAGE) };
      const reply = await this.#retry(() => this.calls.listReleases(request));
      releases.push(...reply.releases);
      pageToken = reply.nextPageToken;
    } while (pageToken && releases.length < limit);
    return releases.slice(0, limit).map((release) => toJson(ReleaseSchema, release, JSON_OPTIONS));
  }

  #watch(runId, onProgress) {
    let afterSequence = 0;
    return this.#retry(async (answered) => {
      let ended; // A stream that is left before its end keeps its socket, and so the process, alive.
      for await (const { event } of this.calls.watchRun({ runId, afterSequence, heartbeatInterval: HEARTBEAT })) {
        answered();
        if (event.case === "progress") {
          afterSequence = event.value.sequence;
          onProgress?.(event.value);
        } else if (event.value?.endTime) {
          ended = event.value;
        }
      }
      if (ended) return ended;
      throw new ConnectError("the stream ended before its run", Code.Unavailable);
    });
  }

  async #schedule(runId, scheduleId) {
    const whole = create(ScheduleSchema);
    let pageToken = "";
    do {
      const reply = await this.#retry(() => this.calls.getSchedule({ runId, scheduleId, pageToken }));
      const last = whole.sheets.at(-1);
      if (last && last.id === reply.schedule.sheets[0]?.id) last.parts.push(...reply.schedule.sheets.shift().parts);
      merge(ScheduleSchema, whole, reply.schedule);
      pageToken = reply.nextPageToken;
    } while (pageToken);
    return whole;
  }

  async #retry(action) {
    let deadline;
    for (;;) {
      try {
        return await action(() => (deadline = undefined));
      } catch (error) {
        deadline ??= Date.now() + this.#retryMs;
        if (!isLost(error) || Date.now() >= deadline) throw error;
        await sleep(PAUSE_MS * (0.5 + Math.random()));
      }
    }
  }
}
