// Two designs side by side: this run, and another run or the edit by hand.

import { ask, units } from "./api.js";
import { legend } from "./chart.js";
import { badge, card, el, fill, guarded, labelled, notice, select, table, waiting } from "./dom.js";
import { sectionPicture, verdictBanner } from "./overview.js";
import { bandsPlot, characteristicPlot, totalBands } from "./plots.js";

const HAND_EDIT = "."; // no run has this name

export function compareTab({ run, view, follows, edit }) {
  const node = el("div", { class: "stack" }, waiting("Listing the runs…"));
  const body = el("div", { class: "stack" });
  guarded(async () => {
    const others = (await ask("runs")).runs.filter((each) => each.has_design && each.run !== run);
    const options = others.map((each) => [each.run, `${each.title} (${each.run})`]);
    if (follows?.includes("/")) options.unshift([follows, follows]);
    if (edit.form) options.unshift([HAND_EDIT, "The edit by hand"]);
    if (!options.length) {
      const how = "Adopt an alternative, edit a dimension by hand, or change the form and size it again.";
      return fill(node, notice("quiet", el("p", {}, `There is no other design to compare with yet. ${how}`)));
    }
    const choose = async (name) => {
      fill(body, waiting("Opening it…"));
      const asked =
        name === HAND_EDIT
          ? ask("preview", { form: edit.form, units: units() })
          : ask("run", { run: name, units: units() }).then((opened) => opened.view);
      const content = await asked
        .then((other) => sideBySide(view, other))
        .catch((error) => notice("bad", el("p", {}, error.message)));
      if (choice.value === name) fill(body, content);
    };
    const first = !edit.form && options.some(([name]) => name === follows) ? follows : options[0][0];
    const choice = select(options, first, choose);
    fill(node, labelled("Compare with", choice), body);
    await choose(first);
  })();
  return node;
}

function sideBySide(ours, theirs) {
  const both = [ours, theirs];
  const names = ["A, this design", "B, the other"];
  const marked = (cells) => (cells[0] === cells[1] ? cells : cells.map((cell) => el("b", {}, cell)));
  const labels = [...new Set(both.flatMap((view) => Object.keys(view.figures)))];
  const figures = labels.map((label) => [label, ...marked(both.map((view) => view.figures[label] ?? "–"))]);
  const titles = [...new Set(both.flatMap((view) => view.constraints.map((row) => row.title)))];
  const margins = titles.map((title) => [
    title,
    ...both.map((view) => margin(view.constraints.find((row) => row.title === title))),
  ]);
  const allHave = (key) => both.every((view) => view[key]);
  const spectra = () =>
    both.map((view, index) => [
      `${"AB"[index]}, ${view.spectrum.total.toFixed(1)} dBA ${view.spectrum.place}`,
      totalBands(view.spectrum.sources),
    ]);
  return [
    el(
      "div",
      { class: "halves" },
      both.map((view, index) => verdictBanner(view, `${"AB"[index]}: ${view.name}`)),
    ),
    differentPlaces(both),
    card("Figures, with the differences in bold", table(["", ...names], figures, { class: "comparison" })),
    allHave("section") &&
      both.map((view, index) => card(`Section through ${names[index]}`, sectionPicture(view.section))),
    el(
      "div",
      { class: "halves" },
      allHave("characteristic") &&
        card("Cv against travel", characteristicPlot(...both.map((view) => view.characteristic)), legend(["A", "B"])),
      allHave("spectrum") && card("Noise at the governing duty", bandsPlot(ours.spectrum.frequencies, spectra())),
    ),
    margins.length > 0 && card("Margins", table(["Constraint", ...names], margins, { class: "comparison" })),
  ];
}

function differentPlaces(both) {
  const [ours, theirs] = both.map((view) => view.figures["Noise predicted"]);
  const text = `The noise levels cannot be compared: that of A is ${ours}, and that of B is ${theirs}.`;
  return ours && theirs && ours !== theirs && notice("warning", el("p", {}, text));
}

function margin(row) {
  if (!row) return "–";
  return [
    row.margin || row.value,
    " ",
    !row.passed ? badge("not met", "bad") : row.limits && badge("limits the design", "busy"),
  ];
}
