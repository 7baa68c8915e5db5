// The form for one valve: its checks, its draft, and its undo.
//
// Each address has a form of its own. That of a run is `run:NAME`, and one that was never run is `new:ID`.

import { ask } from "./api.js";
import { announce, button, byId, count, fill } from "./dom.js";
import { draft, dropDraft, keepDraft } from "./drafts.js";
import { latestOnly } from "./input.js";
import { sameForm, Sheet } from "./sheet.js";

const CHECK_PAUSE_MS = 500;
const MAX_UNDO = 20;
const ACTIONS = { size: "Size the valve", rate: "Rate the trim", noise: "Predict the noise", cv: "Find the Cv" };

export const titleOf = (form) => [form.tag, form.name].filter(Boolean).join(" ") || "Untitled valve";

export class Form {
  id = "";
  #base = {}; // before the user typed in it
  #earlier = []; // to undo to
  #wantsEveryFault = false; // until the user asks for a result, an empty field is not yet a fault

  constructor(groups, onChange) {
    const changed = () => (this.#keep(), this.#check(), onChange());
    this.sheet = new Sheet(byId("sheet"), groups, changed, (what) => this.offerUndo(what));
  }

  get values() {
    return { ...this.sheet.form };
  }

  get hasChanges() {
    return !sameForm(this.sheet.form, this.#base);
  }

  /** Show the form of this id, with whatever was typed in it. `base` is what it holds if nothing was. */
  open(id, base, wantsEveryFault = false) {
    const kept = draft(id) ?? JSON.parse(sessionStorage.getItem(id));
    this.id = id;
    this.#base = base ?? kept?.base ?? {};
    this.#earlier = kept?.earlier ?? [];
    this.#wantsEveryFault = wantsEveryFault;
    const wasChanged = kept && !sameForm(kept.form, kept.base ?? {});
    this.sheet.load(wasChanged ? kept.form : this.#base);
  }

  /** It stays among the drafts, but the page no longer starts with it. */
  setAside() {
    if (this.hasChanges) keepDraft(this.id, titleOf(this.values), { ...draft(this.id), isSetAside: true });
  }

  /** These values are now stored in the run of this id. The form goes on there, with anything typed since. */
  moveTo(id, values) {
    dropDraft(this.id);
    sessionStorage.setItem(this.id, JSON.stringify({ form: values, base: values }));
    this.id = id;
    this.#base = values;
    this.#keep();
  }

  /** Call this before a change that takes typed values away. */
  offerUndo(what) {
    const id = this.id;
    this.#earlier = [...this.#earlier, this.values].slice(-MAX_UNDO);
    announce("quiet", what, { label: "Restore", run: () => id === this.id && this.undo() });
  }

  undo() {
    if (this.#earlier.length) this.sheet.load(this.#earlier.pop());
  }

  showFaults(faults, remark) {
    const unplaced = this.sheet.showFaults(faults).map((fault) => ` ${fault.message}`);
    const status = byId("case-status");
    status.className = faults.length ? "bad" : remark ? "warning" : "";
    const link =
      faults.length > 0 &&
      button(`${count(faults.length, "fault")} to correct`, () => this.sheet.focusFirstFault(), { class: "plain" });
    fill(status, link ? [link, unplaced] : remark || "Type each value with its unit.");
  }

  /** The answer to a question about the form; or, if the form has faults, nothing. */
  async withFaultsShown(question) {
    try {
      return await question;
    } catch (error) {
      if (!error.faults?.length) throw error;
      this.#wantsEveryFault = true;
      this.showFaults(error.faults);
      this.sheet.focusFirstFault();
      return {};
    }
  }

  #keep() {
    const value = { form: this.values, base: this.#base, earlier: this.#earlier };
    byId("undo").disabled = !this.#earlier.length;
    if (!this.id) return;
    sessionStorage.setItem(this.id, JSON.stringify(value));
    keepDraft(this.id, titleOf(value.form), this.hasChanges ? value : null);
  }

  #check = latestOnly(async () => {
    const form = this.values;
    const { command, faults, warnings } = await ask("check", { form });
    if (!sameForm(form, this.sheet.form)) return;
    byId("start").textContent = ACTIONS[command];
    const found = faults.filter((fault) => this.#wantsEveryFault || fault.field in form || !fault.field);
    this.showFaults(found, found.length < faults.length ? "Some values are still missing." : warnings.join(" "));
  }, CHECK_PAUSE_MS);
}
