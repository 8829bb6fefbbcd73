// Inputs that each edit one key of one table, and touch no other. So a key that the form does not
// know survives it, and a value stays as the file spelt it until it is edited.

import { h, select } from "../common/dom.js";

const UNIT_NAMES = { degC: "°C", um: "µm" };
const BARE_NUMBER = /^[-+−]?[\d.,]+(e[-+]?\d+)?$/i;
const NUMBER_AND_UNIT = /^\s*([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*([^\d\s].*?)\s*$/i;

let count = 0;

export function write(table, key, value) {
  if (value === "") delete table[key];
  else table[key] = value;
}

/** A label, controls, and the place for the problem of the key at `path`. */
export function field(label, path, controls, hint = "") {
  const id = `field-${count++}`;
  const box = h(".controls", controls);
  const input = box.querySelector("input:not([type=checkbox]), select");
  if (input) {
    input.id = id;
    input.setAttribute("aria-describedby", `${id}-problem`);
  }
  const problem = h("p.problem", { id: `${id}-problem` });
  const title = h("label", { htmlFor: id }, label);
  return h(
    ".field",
    { "data-path": path.join(".") },
    title,
    box,
    hint && h("p.hint", hint),
    problem,
  );
}

function textBox(value, placeholder, oninput) {
  return h("input", { value, placeholder, oninput, autocomplete: "off", spellcheck: false });
}

export function text(table, key, placeholder = "") {
  return textBox(table[key] ?? "", placeholder, ({ target }) =>
    write(table, key, target.value.trim()),
  );
}

/** What is no number is kept as typed, for the server to name the problem. */
export function number(table, key, placeholder = "") {
  return textBox(table[key] ?? "", placeholder, ({ target }) => {
    const typed = target.value.trim();
    const value = Number(typed.replace(",", "."));
    write(table, key, typed && Number.isFinite(value) ? value : typed);
  });
}

export function choice(table, key, options, otherwise = "") {
  const value = String(table[key] ?? otherwise);
  const all = options.some(([known]) => known === value) ? options : [...options, [value, value]];
  return select(all, { value, oninput: ({ target }) => write(table, key, target.value) });
}

/** A number and its unit. A unit that is typed after the number wins. */
export function quantity(table, key, units, placeholder = "") {
  const [amount, unit] = split(table[key] ?? "");
  const store = () => write(table, key, joined(input.value, picker.value));
  const input = textBox(amount, placeholder, store);
  const picker = unitPicker(units, unit, store);
  return [input, picker];
}

/** Several lengths, typed as "2.9 / 0.38 / 2.9". */
export function lengths(table, key, placeholder = "") {
  const given = [table[key] ?? []].flat();
  const parts = given.map(split);
  const unit = parts.every((part) => part[1] === parts[0][1]) ? parts[0]?.[1] : undefined;
  const store = () => {
    const typed = input.value.split(/[/;+]|,\s|\s(?=\d)/).filter((part) => part.trim());
    write(table, key, typed.length ? typed.map((part) => joined(part, picker.value)) : "");
  };
  const input = textBox(
    (unit ? parts.map(([amount]) => amount) : given).join(" / "),
    placeholder,
    store,
  );
  const picker = unitPicker(["mm", "in"], unit, store);
  return [input, picker];
}

function unitPicker(units, unit, oninput) {
  const all = [...new Set([...units, unit ?? units[0]])].map((name) => [
    name,
    UNIT_NAMES[name] ?? name,
  ]);
  const picker = select(all, { value: unit ?? units[0], oninput, "aria-label": "Unit" });
  picker.classList.add("unit");
  return picker;
}

function split(value) {
  const match = NUMBER_AND_UNIT.exec(value);
  return match ? [match[1], match[2].replace("°C", "degC")] : [String(value), undefined];
}

function joined(typed, unit) {
  return BARE_NUMBER.test(typed.trim()) ? `${typed.trim()} ${unit}` : typed.trim();
}
