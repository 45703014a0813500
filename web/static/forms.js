// Forms built from the descriptions of parameters, whoever's components they belong to.
import { redraw } from "./session.js";

const { html, put } = Routeloom;
const NONE = "none";

const words = (name) => name.replaceAll("_", " ");
const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

export class Form {
  /** Edits `values` in place, and calls `onChange` after each edit. With `hints`, help is shown and not just hovered. */
  constructor(container, fields, values, { components = {}, onChange, hints = false } = {}) {
    Object.assign(this, { container, fields, values, components, onChange, hints });
    this.draw();
  }

  draw() {
    redraw(this.container, () => put(this.container, this.group(this.fields, this.values, this.container.id)));
  }

  group(fields, values, path) {
    return fields.map((field) => {
      const key = `${path}.${field.name}`;
      const value = field.name in values ? values[field.name] : structuredClone(field.default);
      const set = (next) => {
        if (next === undefined) delete values[field.name];
        else values[field.name] = next;
      };
      return field.many ? this.list(field, value, set, key) : this.single(field, value, set, key, words(field.name));
    });
  }

  edit(change, reshapes) {
    change();
    if (reshapes) this.draw();
    this.onChange?.();
  }

  list(field, value, set, key) {
    const items = Array.isArray(value) ? value : [];
    const button = (name, label, sign, change, disabled) => {
      const onclick = () => this.edit(() => (change(), set(items)), true);
      return html("button", { type: "button", class: "icon", "data-key": `${key}:${name}`, "aria-label": label, title: label, disabled, onclick }, sign);
    };
    const rows = items.map((item, k) => {
      const label = `${words(field.name)} ${k + 1}`;
      const tools = [
        button(`up${k}`, `Move ${label} up`, "↑", () => items.splice(k - 1, 0, ...items.splice(k, 1)), k === 0),
        button(`remove${k}`, `Remove ${label}`, "✕", () => items.splice(k, 1)),
      ];
      const setItem = (next) => ((items[k] = next ?? null), set(items));
      return this.single({ ...field, optional: false, help: "" }, item, setItem, `${key}.${k}`, label, tools);
    });
    const fresh = field.type === "component" ? null : (field.choices[0] ?? { bool: false, text: "" }[field.type] ?? field.at_least ?? 1);
    const add = button("add", `Add to ${words(field.name)}`, "+", () => items.push(fresh));
    const head = html("div", { class: "field", title: field.help }, html("span", {}, words(field.name)), add);
    return [head, rows.length > 0 && html("div", { class: "nested" }, rows)];
  }

  single(field, value, set, key, label, tools) {
    const control = field.type === "component" ? this.chooser(field, value, set) : this.input(field, value, set);
    Object.assign(control, { id: key, title: control.title || field.help });
    control.dataset.key = key;
    const caption = html("label", { for: key, title: field.help, class: tools && "unseen" }, label);
    const row = html("div", { class: tools ? "field item" : "field" }, caption, control, tools);
    const hint = field.help && html("p", { class: this.hints ? "hint" : "hint on-focus", id: `${key}:help` }, field.help);
    if (hint) control.setAttribute("aria-describedby", hint.id);
    return [row, hint || null, field.type === "component" && this.nested(field, value, set, key)];
  }

  chooser(field, value, set) {
    const name = isTable(value) ? value.name : value;
    const known = this.components[field.kind] ?? {};
    const unset = !field.choices.includes(name);
    const options = [
      field.optional ? html("option", { selected: unset }, NONE) : unset && html("option", { value: "" }, "Choose…"),
      field.choices.map((choice) => html("option", { selected: choice === name, title: known[choice].summary }, choice)),
    ];
    const onchange = ({ target }) => {
      const chosen = field.choices.includes(target.value) ? { name: target.value } : NONE;
      this.edit(() => set(chosen), true);
    };
    return html("select", { class: "component", title: known[name]?.summary, onchange }, options);
  }

  nested(field, value, set, key) {
    const spec = isTable(value) ? value : { name: value };
    const fields = field.choices.includes(spec.name) ? this.components[field.kind][spec.name].parameters : [];
    if (!fields.length) return null;
    // A name alone becomes a table, so that its parameters have somewhere to go.
    set(spec);
    return html("div", { class: "nested" }, this.group(fields, spec, key));
  }

  input(field, value, set) {
    if (field.type === "bool") {
      return html("input", { type: "checkbox", checked: value === true, onchange: ({ target }) => this.edit(() => set(target.checked)) });
    }
    const empty = value == null || (value === NONE && field.optional && !field.choices.includes(NONE));
    const numeric = field.type !== "text";
    const read = ({ target }) => {
      const blank = field.optional && field.default != null ? NONE : undefined;
      this.edit(() => set(target.value === "" ? blank : numeric ? Number(target.value) : target.value));
    };
    if (field.choices.length) {
      const blank = (empty || field.optional || field.default == null) && html("option", { value: "" }, "");
      return html("select", { onchange: read }, blank, field.choices.map((choice) => html("option", { selected: choice === value }, choice)));
    }
    const bounds = { type: "number", step: field.type === "int" ? 1 : "any", min: field.at_least ?? field.above, max: field.at_most };
    const placeholder = field.optional ? "" : field.default;
    return html("input", { ...(numeric ? bounds : { type: "text" }), value: empty ? "" : String(value), placeholder, oninput: read });
  }
}
