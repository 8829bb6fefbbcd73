// The form in the making: the tables of a test file, kept across a reload.

import { go } from "../common/address.js";
import { recall, remember } from "../common/memory.js";
import { live } from "../live/link.js";

export function recallDraft() {
  return recall("form") ?? structuredClone(live.state.form);
}

export function keepDraft(form) {
  remember("form", form);
}

export function openDraft(form) {
  keepDraft(form);
  go("setup");
}

export function nextSpecimen(form = structuredClone(live.state.form) ?? recallDraft()) {
  delete form?.specimen.name;
  openDraft(form);
}
