// A run that has no result: under way, cancelled, failed, or left when the server stopped.

import { ask, pageAddress, poll } from "./api.js";
import { badge, button, card, el, fill, guarded, note, notice, waiting } from "./dom.js";
import { convergencePlots } from "./plots.js";

const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

export function progressView(opened, actions) {
  const { run, job, solver, follows } = opened;
  const byCfd = solver !== "orifice";
  const node = el("div", { class: "progress" });
  const heading = el("div", {}, el("h2", {}, opened.title), note(byCfd ? "Confirmation by CFD" : "The 1-D model"));
  const back = follows && el("a", { href: pageAddress("valve", follows) }, "Back to the earlier result");
  if (!job?.is_under_way) {
    if (job?.faults.length) actions.showFaults(job.faults);
    const again = button("Run it again", () => ask("resume", { run }).then(actions.refresh), { class: "primary" });
    return fill(
      node,
      el("header", {}, heading, back, again),
      ending(opened),
      job?.lines.length > 0 && logCard(job.lines),
    );
  }

  const [doing, elapsed] = [el("span"), badge("")];
  const [plots, log, remarks] = [el("div", { class: "thirds" }), el("div"), el("div", { class: "stack" })];
  const cancel = button("Cancel the run", () => ask("cancel", { run }).then(actions.refresh));
  const steady = note("The run goes on if you close or reload this page. It is listed under Runs.");
  const header = el("header", {}, heading, back, cancel);
  fill(node, header, waiting([doing, elapsed]), remarks, byCfd && [plots, log, steady]);
  let drawn = "";
  const draw = (status) => {
    const step = byCfd ? status.live || "Preparing the next solution…" : "Calculating…";
    const text = status.state === "queued" ? "Waiting for another run to end…" : step;
    fill(doing, status.solutions > 1 && `Solution ${status.solutions}. `, text);
    fill(elapsed, clock(status.seconds));
    if (drawn === (drawn = JSON.stringify([status.readings.at(-1), status.lines.at(-1)]))) return;
    fill(remarks, warnings(status));
    fill(plots, status.readings.length > 0 && convergencePlots(status.readings));
    fill(log, status.lines.length > 0 && logCard(status.lines));
  };
  draw(job);
  guarded(poll)(
    node,
    async () => {
      const status = await ask("progress", { run });
      const isWaiting = status.is_under_way && !status.has_result;
      if (isWaiting) draw(status);
      else if (node.isConnected) await actions.refresh();
      return isWaiting;
    },
    byCfd ? 500 : 150,
  );
  return node;
}

function ending({ job, failure, solver }) {
  const kept = solver === "orifice" ? "" : " If you run it again, CFD goes on from its last saved iteration.";
  if (job?.state === "cancelled")
    return notice("warning", el("p", {}, `The run was cancelled, and has no result.${kept}`));
  if (job?.message || failure)
    return notice("bad", el("p", {}, el("b", {}, "The run failed. "), job?.message || failure));
  return notice("warning", el("p", {}, `This run stopped before it had a result.${kept}`));
}

/** What a job that is under way has warned of, such as a long first compilation. */
export const warnings = (job) => job.remarks.map((remark) => notice("warning", el("p", {}, remark)));

export const logCard = (lines) =>
  card(
    "Log",
    el(
      "ul",
      { class: "log" },
      lines.slice(-12).map((line) => el("li", {}, line)),
    ),
  );
