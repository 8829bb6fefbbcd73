// Screen 1: the rig, the test, and what to expect.

import { get, oneAtATime, post } from "../common/api.js";
import { action, busy, callouts, filePicker, fill, h, select, toast } from "../common/dom.js";
import { recall, remember } from "../common/memory.js";
import { takeFiles } from "../results/drop.js";
import { keepDraft, nextSpecimen, openDraft, recallDraft } from "./draft.js";
import { Form } from "./form.js";
import { Preview } from "./preview.js";

const FIRST_FORM = "example:protected";
const TYPING_PAUSE = 250; // ms
const SPEEDS = ["1", "10", "60"];
const NO_NAME = { location: ["specimen", "name"], message: "Give the specimen a name." };

export function setupScreen() {
  const element = h(".screen.setup", busy("Loading…"));
  build(element).catch((error) => fill(element, callouts("failed", [error.message])));
  return { element };
}

async function build(element) {
  const choices = await get("choices");
  const tables = recallDraft() ?? (await get("load", { name: FIRST_FORM }));
  const preview = new Preview();
  const rig = rigChooser(choices);
  let timer;
  const form = new Form(tables, choices.interlayers, () => {
    keepDraft(tables);
    clearTimeout(timer);
    timer = setTimeout(review, TYPING_PAUSE);
  });

  async function judge() {
    const { problems, defaults } = await post("judge", { form: tables });
    const all = "name" in tables.specimen ? problems : [NO_NAME, ...problems];
    form.showProblems(all);
    form.showDefaults(defaults);
    return { computable: !problems.length, complete: !all.length };
  }

  const review = oneAtATime(async (outdated) => {
    const judged = structuredClone(tables);
    const { computable } = await judge().catch((error) => toast(error.message, true) ?? {});
    if (!outdated()) preview.show(computable ? judged : null);
  });

  const ifComplete = (work) => async () => {
    if ((await judge()).complete) return work();
    form.focusProblem();
    throw new Error("Correct the marked fields first.");
  };
  const save = async () => toast(`Saved as ${(await post("save", { form: tables })).file}`);
  const prepare = () => post("prepare", { form: tables, ...rig.chosen() });

  fill(
    element,
    h(
      ".toolbar",
      rig.element,
      h("span.spacer"),
      testChooser(choices),
      filePicker("Open a file…", takeFiles, { accept: ".toml" }),
    ),
    h(".columns", form.element, preview.element),
    h(
      "footer.bar",
      h("button", { onclick: () => nextSpecimen(tables) }, "Next specimen"),
      action("Save the test file", ifComplete(save)),
      h("span.spacer"),
      action("Continue to the checks", ifComplete(prepare), ".primary"),
    ),
  );
  if (!("name" in tables.specimen)) form.element.querySelector("input").focus();
  review();
}

function rigChooser({ rigs, given }) {
  // What the command line names comes first, until the operator chooses otherwise.
  const key = `rig ${given.rig} ${given.speed}`;
  const last = recall(key, {});
  const names = rigs.map(({ id }) => [id, id === "simulated" ? "Simulated rig" : id]);
  const rig = select(names, {
    value: rigs.some(({ id }) => id === last.rig) ? last.rig : rigs[0].id,
  });
  const speeds = [...new Set([...SPEEDS, given.speed])].map((speed) => [speed, speedName(speed)]);
  const speed = select(speeds, { value: last.speed ?? given.speed });
  const pace = h("label", "Speed", speed);
  const remark = h("span");
  const chosen = () => ({ rig: rig.value, speed: speed.value });

  function show() {
    const { simulated, takes_speed, problem } = rigs.find(({ id }) => id === rig.value);
    pace.hidden = !takes_speed;
    const badge = simulated && h("span.badge", "Simulated: nothing is measured");
    fill(remark, badge, problem && callouts("failed", [problem]));
  }
  const element = h(".toolbar", h("label", "Rig", rig), pace, remark);
  element.onchange = () => {
    remember(key, chosen());
    show();
  };
  show();
  return { element, chosen };
}

function speedName(speed) {
  return { 1: "Real time", inf: "Fastest" }[speed] ?? `${speed} times`;
}

/** Test files and examples in one list, after a first entry that stands for none. */
export function testList({ tests, examples }, first, properties) {
  const group = (label, names) =>
    names.length > 0 &&
    h(
      "optgroup",
      { label },
      names.map((value) => h("option", { value }, value.replace("example:", ""))),
    );
  const options = [
    h("option", { value: "" }, first),
    group("Your test files", tests),
    group("Examples", examples),
  ];
  return h("select", properties, options);
}

function testChooser(choices) {
  const list = testList(choices, "Choose a test file…", { "aria-label": "Test file" });
  const load = action("Load", async () => {
    if (!list.value) throw new Error("Choose a test file first.");
    openDraft(await get("load", { name: list.value }));
    toast(`Loaded ${list.selectedOptions[0].text}`);
  });
  return [list, load];
}
