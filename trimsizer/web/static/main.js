// The three pages, the address that chooses between them, and the work that is under way.

import { ask, pageAddress } from "./api.js";
import { announce, byId, count, el, fill, guarded } from "./dom.js";
import { loadDrafts } from "./drafts.js";
import { showList } from "./list.js";
import { showRuns } from "./runs.js";
import { currentForm, newDraftAddress, showDraft, showValve, startValve } from "./valve.js";
import { addressOf, formDrafts } from "./welcome.js";

const UNDER_WAY_MS = 2000;

/** The page starts with whatever was last being typed. */
function firstAddress() {
  const [latest] = formDrafts();
  return latest && !latest.value.isSetAside ? addressOf(latest) : newDraftAddress();
}

async function route() {
  const [name, ...rest] = location.hash.slice(1).split("/");
  const page = ["list", "runs"].includes(name) ? name : "valve";
  const run = rest.map(decodeURIComponent).join("/");
  if (page === "valve" && !run) {
    history.replaceState(null, "", firstAddress());
    return route();
  }
  for (const link of document.querySelectorAll("nav [data-page]")) {
    const isShown = link.dataset.page === page;
    byId(`page-${link.dataset.page}`).hidden = !isShown;
    link.ariaCurrent = isShown ? "page" : null;
    if (isShown) link.href = location.hash; // it leads back to the run that was open
  }
  byId("skip").hidden = page !== "valve";
  if (page !== "list") fill(byId("page-list"));
  if (name === "draft") showDraft(run);
  else if (page === "valve") await showValve(run);
  else if (page === "list") await showList(byId("page-list"), run, currentForm);
  else await showRuns(byId("page-runs"));
}

async function watchJobs() {
  let shown = "";
  for (;;) {
    const jobs = (await ask("under-way").catch(() => [])).filter((job) => job.kind !== "installation");
    if (shown !== (shown = JSON.stringify(jobs))) {
      const [job] = jobs;
      const href = jobs.length === 1 ? pageAddress(job.kind === "list" ? "list" : "valve", job.name) : "#runs";
      const label = jobs.length === 1 ? `Running: ${job.title}` : `${count(jobs.length, "run")} under way`;
      fill(byId("under-way"), job && el("a", { href }, el("span", { class: "spinner" }), el("span", {}, label)));
    }
    await new Promise((resolve) => setTimeout(resolve, UNDER_WAY_MS));
  }
}

try {
  byId("units").value = localStorage.getItem("units") ?? "si";
  byId("units").addEventListener(
    "change",
    guarded(() => (localStorage.setItem("units", byId("units").value), route())),
  );
  byId("skip").addEventListener("click", () => byId("result").focus());
  await loadDrafts();
  await startValve();
  addEventListener("hashchange", guarded(route));
  guarded(watchJobs)();
  await route();
} catch (error) {
  announce("bad", error.message);
}
