// Small pictures for buttons, drawn on a square of 16.
const { html, svg } = Routeloom;
const BODY = "M3.5 7.5h9v6h-9z";
const OUTLINES = {
  locked: `${BODY}M5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5`,
  unlocked: `${BODY}M5.5 7.5V4.5a2.5 2.5 0 0 1 4.9-.7`,
  undo: "M6 3 2.5 6.5 6 10M2.5 6.5H10a3.5 3.5 0 0 1 0 7H8",
  redo: "m10 3 3.5 3.5L10 10m3.5-3.5H6a3.5 3.5 0 0 0 0 7h2",
  phone: "M4.5 1.5h7v13h-7zM7 12.5h2",
  bin: "M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.5 9h7l.5-9",
  open: "m4 6 4 4 4-4",
  folded: "m6 4 4 4-4 4",
};

export const icon = (name) => svg("svg", { viewBox: "0 0 16 16", class: "picture", "aria-hidden": "true" }, svg("path", { d: OUTLINES[name] }));

export const iconButton = (name, label, attributes) =>
  html("button", { type: "button", class: `icon ${name}`, "aria-label": label, title: label, ...attributes }, icon(name));
