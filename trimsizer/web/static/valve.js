// The page for one valve: the form on the left, and its run on the right.

import { ask, go, pageAddress, units, upload } from "./api.js";
import { announce, button, byId, el, fill, guarded, notice } from "./dom.js";
import { Form } from "./form.js";
import { acceptChoice, acceptDrops } from "./input.js";
import { progressView } from "./progress.js";
import { resultView } from "./result.js";
import { sameForm } from "./sheet.js";
import { welcomeView } from "./welcome.js";

let form, examples;
let shown = null; // the run on the right
let requests = 0;
let isStarting = false;
let lastStarted = null;

export const currentForm = () => form.values;
export const newDraftAddress = () => pageAddress("draft", crypto.randomUUID().slice(0, 8));

export async function startValve() {
  const layout = await ask("layout");
  examples = layout.examples;
  form = new Form(layout.groups, markStale);
  form.open("", {});

  const on = (id, event, handler) => byId(id).addEventListener(event, guarded(handler));
  on("case", "submit", (event) => (event.preventDefault(), start()));
  on("choose-example", "click", showExamples);
  on("open-case", "click", () => byId("case-file").click());
  on("save-case", "click", save);
  on("undo", "click", () => form.undo());
  on("clear-case", "click", () => begin({}));
  acceptChoice(byId("case-file"), openFile);
  acceptDrops(byId("page-valve"), openFile);
}

export function showDraft(name) {
  requests++;
  if (form.id !== `new:${name}`) form.open(`new:${name}`);
  show(null);
}

export async function showValve(run) {
  const request = ++requests;
  byId("result").ariaBusy = "true";
  const opened = await ask("run", { run, units: units() }).catch((error) => ({ error }));
  if (request !== requests) return;
  if (form.id !== `run:${run}`) form.open(`run:${run}`, opened.form);
  show(opened.error ? null : opened, opened.error && notice("bad", el("p", {}, opened.error.message)));
}

function show(opened, problem) {
  const pane = byId("result");
  const hadFocus = pane.contains(document.activeElement);
  const refresh = () => showValve(opened.run);
  const actions = { start: startWith, adopt, refresh, showFaults: (faults) => form.showFaults(faults) };
  const content = !opened
    ? welcomeView(examples, openExample, form.id)
    : (opened.view ? resultView : progressView)(opened, actions);
  shown = opened;
  pane.ariaBusy = null;
  fill(pane, el("div", { id: "stale", role: "status" }), problem, content);
  document.title = opened ? `${opened.title} – trimsizer` : "trimsizer";
  markStale();
  if (hadFocus) pane.focus();
}

/** A result that is not the form's says so, and offers nothing that would overwrite the form. */
function markStale() {
  const isStale = Boolean(shown?.view) && !sameForm(form.values, shown.form);
  byId("result").classList.toggle("stale", isStale);
  if (!byId("stale") || isStale === byId("stale").hasChildNodes()) return;
  const text = el("p", {}, el("b", {}, "The form has changed. "), "This result is for the earlier values.");
  const undo = button("Undo the changes", () => {
    form.offerUndo("The form is the run's again.");
    form.sheet.load(shown.form);
    byId("result").focus();
  });
  const update = button("Update the result", () => start(), { class: "primary" });
  fill(byId("stale"), isStale && notice("warning", text, undo, update));
}

/** Start a new form with these values. Whatever was typed in the present one stays at its own address. */
function begin(values, wantsEveryFault = false) {
  const [before, address] = [location.hash, newDraftAddress()];
  if (form.hasChanges && !sameForm(form.values, values)) {
    const restore = { label: "Restore them", run: () => go(before) };
    announce("quiet", "The form had changes that were never run. They are kept as a draft.", restore);
  }
  form.setAside();
  form.open(address.replace("#draft/", "new:"), values, wantsEveryFault);
  byId("sheet").scrollTop = 0;
  go(address);
}

async function openFile(file) {
  begin(await upload("case", file), true);
}

async function openExample(name) {
  begin(await ask("example", { name }));
  byId("start").focus();
}

function showExamples() {
  byId("result").focus();
  if (shown) begin(form.values);
}

/** Whether the form may be replaced by one that the result offers. If not, the page says why. */
function mayReplaceForm() {
  if (sameForm(form.values, shown.form)) return true;
  announce("warning", "The form has changed. Update the result first, or undo the changes.");
  return false;
}

/** Run a form that the result offers: a hand edit, or the same case by CFD. Returns whether it was started. */
function startWith(values, solver) {
  if (isStarting || !mayReplaceForm()) return false;
  form.sheet.load(values);
  return start(solver);
}

/** Store an alternative of the run that is shown as a new run, and open that. */
async function adopt(letter) {
  if (isStarting || !mayReplaceForm()) return;
  const question = { run: shown.run, letter, digest: shown.view.alternatives_digest, units: units() };
  isStarting = true;
  byId("result").ariaBusy = "true";
  try {
    go(pageAddress("valve", (await ask("adopt", question)).run));
  } finally {
    isStarting = false;
    byId("result").ariaBusy = null;
  }
}

/** A second click on the run that was just started does nothing. */
async function start(solver = "orifice") {
  const [id, values] = [form.id, form.values];
  const isShown = location.hash === lastStarted?.address;
  if (isStarting || (isShown && solver === lastStarted.solver && sameForm(values, lastStarted.values))) return false;
  const follows = shown?.view ? shown.run : null;
  isStarting = true;
  byId("start").ariaBusy = "true";
  try {
    const { run } = await form.withFaultsShown(ask("start", { form: values, units: units(), solver, follows }));
    if (!run) return false;
    if (form.id === id) form.moveTo(`run:${run}`, values);
    lastStarted = { address: pageAddress("valve", run), solver, values };
    go(lastStarted.address);
    return true;
  } finally {
    isStarting = false;
    byId("start").ariaBusy = null;
  }
}

async function save() {
  const { name, text } = await form.withFaultsShown(ask("save", { form: form.values }));
  if (!name) return;
  const href = URL.createObjectURL(new Blob([text], { type: "application/yaml" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
