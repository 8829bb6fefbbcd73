// What a dropped log does not say for itself: its specimen, and perhaps its columns.

import { get } from "../common/api.js";
import { card, h } from "../common/dom.js";
import { capitalised } from "../common/format.js";
import { choice, field, text } from "../setup/fields.js";
import { testList } from "../setup/setup_screen.js";
import { choiceOf, choose } from "./choice.js";

const EXAMPLES = { time: "1:s", force: "Load:kN", deflection: "3:mm", travel: "Stroke:mm" };
const DECIMALS = [
  ["", "As the file shows"],
  ["point", "Point"],
  ["comma", "Comma"],
];
const SIGNS = [
  ["", "As the file shows"],
  ["positive", "Positive"],
  ["negative", "Negative"],
];

export async function readingForm(id, onChange) {
  const { test = "", columns = {}, sheet, decimal, compression } = choiceOf(id);
  const options = { sheet, decimal, compression };
  const apply = () => {
    const blank = {
      sheet: undefined,
      decimal: undefined,
      compression: undefined,
      range: undefined,
    };
    choose(id, { ...blank, ...options, columns, test: specimen.value || undefined });
    onChange();
  };
  const specimen = testList(await get("choices"), "Not known (Southwell only)", {
    value: test,
    onchange: apply,
  });
  const account = h("pre.hint");
  const details = h(
    "details",
    h("summary", "Columns and units"),
    h("p.hint", "Give a column's header or number, a colon, and its unit."),
    h(
      ".fields",
      Object.entries(EXAMPLES).map(([key, example]) =>
        field(capitalised(key), [key], text(columns, key, example)),
      ),
      field("Decimal mark", ["decimal"], choice(options, "decimal", DECIMALS)),
      field("Compression is", ["compression"], choice(options, "compression", SIGNS)),
      field("Sheet", ["sheet"], text(options, "sheet")),
    ),
    h("button", { onclick: apply }, "Read it again"),
  );
  return {
    element: card("This log", field("Specimen", ["test"], specimen), account, details),
    /** Null if the log could not be read. */
    show(lines) {
      account.textContent = (lines ?? []).map((line) => line.trim()).join("\n");
      details.open ||= !lines;
    },
  };
}
