// Building the page. Text only ever becomes a text node, so a user's words are never read as markup.

const SVG = "http://www.w3.org/2000/svg";

function built(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), guarded(value));
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  return fill(node, children);
}

export const el = (tag, attributes, ...children) => built(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) => built(document.createElementNS(SVG, tag), attributes, children);
export const byId = (id) => document.getElementById(id);

/** Replace a node's children. Lists are flattened, and false, null and empty text are left out. */
export function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child !== false && child !== "" && child != null));
  return node;
}

export const button = (label, onclick, attributes) => el("button", { type: "button", onclick, ...attributes }, label);
export const badge = (text, tone = "quiet") => el("span", { class: `badge ${tone}` }, text);
/** Of a run or a valve. One that says that work is under way is hidden if the server stops. */
export const stateBadge = (text, tone) => badge(text, ["running", "queued"].includes(text) ? `${tone} live` : tone);
export const note = (...text) => el("p", { class: "note" }, text);
export const notice = (tone, ...content) => el("div", { class: `notice ${tone}` }, content);
export const waiting = (text) => el("p", { class: "waiting" }, el("span", { class: "spinner" }), text);
export const count = (number, one, many = `${one}s`) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

export const when = (ms) => new Date(ms).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/** Most messages go on from the label as one sentence. The others start with the value. */
export const faultLine = (label, message) =>
  el("p", {}, el("b", {}, label, /^[a-z(]/.test(message) || !label ? "" : ":"), " ", message);

export function card(title, ...content) {
  const [heading, ...beside] = [title].flat();
  return el("section", { class: "card" }, el("header", {}, el("h3", {}, heading), beside), content);
}

/** `options` are pairs of a value and its label. */
export function select(options, value, onchange, attributes) {
  const node = el("select", { onchange: () => onchange(node.value), ...attributes });
  fill(
    node,
    options.map(([key, label]) => el("option", { value: key }, label)),
  );
  node.value = value;
  return node;
}

export const labelled = (label, control) => el("label", { class: "inline" }, el("span", {}, label), control);

/** A header that starts with `>` is that of a column of numbers. */
export function table(headers, rows, attributes) {
  const align = (index) => (headers[index].startsWith(">") ? "number" : null);
  const head = headers.map((title, index) => el("th", { scope: "col", class: align(index) }, title.replace(/^>/, "")));
  const line = (cells) =>
    el(
      "tr",
      {},
      cells.map((cell, index) => el("td", { class: align(index) }, cell)),
    );
  return el("table", attributes, el("thead", {}, el("tr", {}, head)), el("tbody", {}, rows.map(line)));
}

/** Show a message over the page until it is dismissed, or replaced by the next. */
export function announce(tone, message, action) {
  const close = () => fill(byId("notices"));
  const act = action && button(action.label, () => (close(), action.run()));
  const shown = notice(tone, el("p", {}, message), act, button("Dismiss", close, { class: "plain" }));
  fill(byId("notices"), shown);
  if (tone !== "bad") setTimeout(() => shown.contains(document.activeElement) || shown.remove(), 15000);
}

/** No failure goes unseen: whatever a handler throws is announced. */
export function guarded(handler) {
  return async (...values) => {
    try {
      return await handler(...values);
    } catch (error) {
      if (!document.body.classList.contains("offline")) announce("bad", error.message);
    }
  };
}
