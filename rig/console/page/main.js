// Chooses the screen, and follows the test from one screen to the next.

import { addressOf, currentAddress } from "./common/address.js";
import { fill } from "./common/dom.js";
import { checkScreen } from "./live/check_screen.js";
import { announce, showFrame } from "./live/frame.js";
import { connect, live, underWay } from "./live/link.js";
import { testScreen } from "./live/test_screen.js";
import { compareScreen } from "./results/compare_screen.js";
import { acceptDrops } from "./results/drop.js";
import { replayScreen } from "./results/replay_screen.js";
import { resultScreen } from "./results/result_screen.js";
import { runsScreen } from "./results/runs_screen.js";
import { setupScreen } from "./setup/setup_screen.js";

// Each gives {element, update?}. `update` is called when the live state changes.
const SCREENS = {
  setup: setupScreen,
  check: checkScreen,
  test: testScreen,
  result: resultScreen,
  runs: runsScreen,
  compare: compareScreen,
  replay: replayScreen,
};

let name = "";
let screen = null;
let stage = null;
let drawing = false;

/** Where the test stands, named by its screen. */
function stageOf() {
  const { phase, run } = live.state;
  if (phase === "idle") return "setup";
  if (phase === "checking" || phase === "ready") return "check";
  return phase === "finished" && run ? "result" : "test";
}

function isOpen(wanted, ids) {
  const { role } = live.hello;
  if (wanted === "test") return role !== "operator" || !["setup", "check"].includes(stageOf());
  if (role === "watcher" || !Object.hasOwn(SCREENS, wanted)) return false;
  if (wanted === "check") return stageOf() === "check";
  if (wanted === "setup") return role === "operator" && !underWay();
  return wanted === "runs" || (ids.length > 0 && !(underWay() && ids.includes(live.state.run)));
}

function home() {
  const ids = stageOf() === "result" ? [live.state.run] : [];
  return isOpen(stageOf(), ids) ? [stageOf(), ...ids] : ["test"];
}

function route() {
  if (!live.hello) return;
  let [wanted, ...ids] = currentAddress();
  if (!isOpen(wanted, ids)) {
    [wanted, ...ids] = home();
    history.replaceState(null, "", addressOf(wanted, ...ids));
  }
  name = wanted;
  screen = SCREENS[name](...ids);
  fill(document.querySelector("main"), screen.element);
  draw();
}

function draw() {
  drawing = false;
  showFrame(name);
  if (!screen) return;
  for (const link of document.querySelectorAll("nav a")) {
    const [target] = link.hash.slice(1).split("/");
    const ids = target === "result" && live.state.run ? [live.state.run] : [];
    const current = target === name || (target === "runs" && ["compare", "replay"].includes(name));
    link.hash = addressOf(target, ...ids);
    link.inert = !current && !isOpen(target, ids);
    link.ariaCurrent = current ? "page" : null;
  }
  screen.update?.();
}

/** A start concerns every tab. Other steps move only a tab that was following the test. */
function follow() {
  const now = `${live.serial} ${stageOf()}`;
  if (now === stage) return;
  const following = ["setup", "check", "test"].includes(name) || underWay();
  const stays = name === "setup" && stageOf() === "setup";
  const first = stage === null;
  stage = now;
  if (!first && following && !stays) history.replaceState(null, "", addressOf(...home()));
  if (first || (following && !stays)) route();
}

addEventListener("hashchange", route);
acceptDrops();
connect((events) => {
  announce(events);
  if (live.hello) follow();
  if (!drawing) requestAnimationFrame(draw);
  drawing = true;
});
