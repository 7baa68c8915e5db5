// The page for one valve: the form on the left, and its run on the right.

import { ask, go, pageAddress, units, upload } from "./api.js";
import { announce, button, byId, count, el, fill, guarded, notice } from "./dom.js";
import { acceptChoice, acceptDrops, latestOnly } from "./input.js";
import { progressView } from "./progress.js";
import { resultView } from "./result.js";
import { sameForm, Sheet } from "./sheet.js";
import { welcomeView } from "./welcome.js";

const CHECK_PAUSE_MS = 500;
const ACTIONS = { size: "Size the valve", rate: "Rate the trim", noise: "Predict the noise", cv: "Find the Cv" };

let sheet, examples;
let shown = null; // the run on the right
let formRun = ""; // the run that the form was loaded from, or sent to
let loaded = {}; // the form before the user typed in it
let wantsEveryFault = false; // until the user asks for a result, an empty field is not yet a fault
let requests = 0;
let isStarting = false;

export const currentForm = () => ({ ...sheet.form });

export async function startValve() {
  const layout = await ask("layout");
  examples = layout.examples;
  sheet = new Sheet(byId("sheet"), layout.groups, formChanged);
  const draft = JSON.parse(sessionStorage.getItem("draft"));
  loaded = draft?.loaded ?? {};
  formRun = draft?.formRun ?? "";
  sheet.load(draft?.form ?? loaded);

  const on = (id, event, handler) => byId(id).addEventListener(event, guarded(handler));
  on("case", "submit", (event) => (event.preventDefault(), start()));
  on("choose-example", "click", showExamples);
  on("open-case", "click", () => byId("case-file").click());
  on("save-case", "click", save);
  on("clear-case", "click", () => begin({}));
  const open = async (file) => begin(await upload("case", file), true);
  acceptChoice(byId("case-file"), open);
  acceptDrops(byId("page-valve"), open);
}

export async function showValve(run) {
  const request = ++requests;
  if (!run) return show(null);
  byId("result").ariaBusy = "true";
  const opened = await ask("run", { run, units: units() }).catch((error) => ({ error }));
  if (request !== requests) return;
  if (opened.error) return show(null, notice("bad", el("p", {}, opened.error.message)));
  if (run !== formRun) load(opened.form, run);
  show(opened);
}

function show(opened, problem) {
  const pane = byId("result");
  const hadFocus = pane.contains(document.activeElement);
  const actions = { start: startWith, adopt, refresh: () => showValve(opened.run), showFaults };
  const content = !opened
    ? welcomeView(examples, openExample)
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
  const isStale = Boolean(shown?.view) && !sameForm(sheet.form, shown.form);
  byId("result").classList.toggle("stale", isStale);
  if (!byId("stale") || isStale === byId("stale").hasChildNodes()) return;
  const text = el("p", {}, el("b", {}, "The form has changed. "), "This result is for the earlier values.");
  const undo = button("Undo the changes", () => (load(shown.form, shown.run), byId("result").focus()));
  fill(
    byId("stale"),
    isStale &&
      notice(
        "warning",
        text,
        undo,
        button("Update the result", () => start(), { class: "primary" }),
      ),
  );
}

function formChanged() {
  keepDraft();
  markStale();
  check();
}

const keepDraft = () => sessionStorage.setItem("draft", JSON.stringify({ form: sheet.form, formRun, loaded }));

const check = latestOnly(async () => {
  const form = currentForm();
  const { command, faults, warnings } = await ask("check", { form });
  if (!sameForm(form, sheet.form)) return;
  byId("start").textContent = ACTIONS[command];
  const found = faults.filter((fault) => wantsEveryFault || fault.field in form || !fault.field);
  showFaults(found, found.length < faults.length ? "Some values are still missing." : warnings.join(" "));
}, CHECK_PAUSE_MS);

function showFaults(faults, remark) {
  const unplaced = sheet.showFaults(faults).map((fault) => ` ${fault.message}`);
  const status = byId("case-status");
  status.className = faults.length ? "bad" : remark ? "warning" : "";
  const link =
    faults.length > 0 &&
    button(`${count(faults.length, "fault")} to correct`, () => sheet.focusFirstFault(), { class: "plain" });
  fill(status, link ? [link, unplaced] : remark || "Type each value with its unit.");
}

/** Replace the form. Whatever was typed and never run can be had back. */
function load(form, run = "") {
  const before = { form: currentForm(), formRun, loaded, address: formRun ? pageAddress("valve", formRun) : "#valve" };
  if (!sameForm(before.form, loaded) && !sameForm(before.form, form)) {
    const restore = () => {
      ({ formRun, loaded } = before);
      sheet.load(before.form);
      go(before.address);
    };
    announce("quiet", "The form had changes that were never run or saved.", { label: "Restore them", run: restore });
  }
  [loaded, formRun, wantsEveryFault] = [form, run, false];
  sheet.load(form);
}

function begin(form, showsEveryFault = false) {
  load(form);
  wantsEveryFault = showsEveryFault;
  byId("sheet").scrollTop = 0;
  go("#valve");
}

async function openExample(name) {
  begin(await ask("example", { name }));
  byId("start").focus();
}

function showExamples() {
  byId("result").focus();
  formRun = "";
  go("#valve");
}

/** Whether the form may be replaced by one that the result offers. If not, the page says why. */
function mayReplaceForm() {
  if (sameForm(sheet.form, shown.form)) return true;
  announce("warning", "The form has changed. Update the result first, or undo the changes.");
  return false;
}

/** Run a form that the result offers: a hand edit, or the same case by CFD. */
function startWith(form, solver) {
  const follows = shown.run;
  if (!mayReplaceForm()) return;
  load(form);
  return start(solver, follows);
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

async function start(solver = "orifice", follows = shown?.view ? shown.run : null) {
  if (isStarting) return;
  const form = currentForm();
  isStarting = true;
  byId("start").ariaBusy = "true";
  try {
    const { run } = await withFaultsShown(ask("start", { form, units: units(), solver, follows }));
    if (!run) return;
    [formRun, loaded] = [run, form];
    keepDraft();
    go(pageAddress("valve", run));
  } finally {
    isStarting = false;
    byId("start").ariaBusy = null;
  }
}

async function save() {
  const form = currentForm();
  const { name, text } = await withFaultsShown(ask("save", { form }));
  if (!name) return;
  const href = URL.createObjectURL(new Blob([text], { type: "application/yaml" }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  loaded = form;
}

async function withFaultsShown(question) {
  try {
    return await question;
  } catch (error) {
    if (!error.faults?.length) throw error;
    wantsEveryFault = true;
    showFaults(error.faults);
    sheet.focusFirstFault();
    return {};
  }
}
