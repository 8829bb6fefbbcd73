// Screen 4: why a test stopped, its fit, and what to hand over.

import { go } from "../common/address.js";
import { oneAtATime, post } from "../common/api.js";
import { busy, callouts, card, facts, fill, h, setText, symbols } from "../common/dom.js";
import { clock, dateTime, outwards, withUnit } from "../common/format.js";
import { eventList } from "../live/dashboard.js";
import { live, underWay } from "../live/link.js";
import { nextSpecimen } from "../setup/draft.js";
import { choiceOf, choose, handOver } from "./choice.js";
import { FitPlots } from "./fit_plots.js";
import { readingForm } from "./reading_form.js";

const OPTIONS_ARE_FIELDS =
  "The fields under “Columns and units” do what these options do: for --column force=2:kN, type 2:kN under Force.";

export function resultScreen(id) {
  const heading = h(".heading");
  const figures = h(".figures");
  const problem = h("div");
  const details = h(".stack");
  const side = h("aside.stack", { tabIndex: 0, "aria-label": "Details" }, details);
  const body = h("div", busy("Fitting…"));
  const progress = h("span.hint", { role: "status" });
  const next = h("button.primary", { onclick: () => nextSpecimen() }, "Next specimen");
  let name = id.split("/").at(-1);
  let reading = null;

  const refit = oneAtATime(async (outdated) => {
    setText(progress, "Fitting…");
    element.classList.add("outdated");
    try {
      const found = await post("fit", { logs: [choiceOf(id)] });
      if (!outdated()) show(found);
    } catch (error) {
      showRefusal(error.message);
    }
    setText(progress, "");
  });
  const plots = new FitPlots(id, (range) => {
    choose(id, { range });
    refit();
  });

  function show(found) {
    name = found.name;
    element.classList.remove("outdated");
    fill(problem);
    fill(heading, headingOf(found));
    fill(figures, figuresOf(found.summary));
    fill(details, detailsOf(found));
    reading?.show(found.account);
    if (!found.curves) return fill(body, h("p.empty", "There is nothing to plot."));
    if (body.firstChild !== plots.element) fill(body, plots.element);
    plots.show(found);
  }

  function showRefusal(message) {
    const reset = () => {
      choose(id, { range: undefined });
      refit();
    };
    const remedy = choiceOf(id).range && h("button", { onclick: reset }, "Fit the automatic range");
    const advice = message.includes("--") ? [OPTIONS_ARE_FIELDS] : [];
    const said = [callouts("failed", [withoutFolder(message)]), callouts("note", advice), remedy];
    fill(body.firstChild === plots.element ? problem : body, said);
    reading?.show(null);
  }

  const replay = h("button", { onclick: () => go("replay", id) }, "Replay");
  const element = h(
    ".screen.result",
    h("header", heading, figures),
    problem,
    h(".columns", body, side),
    h(
      "footer.bar",
      handOver([id], () => name),
      replay,
      progress,
      h("span.spacer"),
      next,
    ),
  );

  const { run, test, result } = live.state;
  const known = run === id && { name: test.name, result, summary: test, is_run: true };
  fill(heading, known ? headingOf(known) : h("h1", name));
  if (id.startsWith(".dropped/")) {
    readingForm(id, refit)
      .then((form) => side.prepend((reading = form).element))
      .finally(refit);
  } else {
    refit();
  }
  return { element, update: () => (next.hidden = live.hello.role !== "operator" || underWay()) };
}

/** The console's own copy of a dropped log lies in a folder that means nothing to the operator. */
function withoutFolder(message) {
  return message.replace(/^.*[\\/]\.dropped[\\/][^\\/]+[\\/]/gm, "");
}

function headingOf({ name, started, summary, result, is_run }) {
  const badge = summary.simulated && h("span.badge", "Simulated data");
  const title = h("p.title", h("b", name), started && h("span.hint", dateTime(started)), badge);
  if (!is_run) return [title, h("h1", "A log from elsewhere")];
  if (!result?.stop) return [title, h("h1", "The run was interrupted before its end.")];
  const { message, time_s, force_N, deflection_mm } = result.stop;
  const where = [clock(time_s), withUnit(force_N, 0, "N"), withUnit(deflection_mm, 2, "mm")];
  const after = result.unloaded ? "The force came off." : "The force was not seen to come off.";
  return [title, h("h1", message), h("p.hint", `Stopped at ${where.join(", ")}. ${after}`)];
}

function figuresOf(summary) {
  const interval = (ends, decimals) => (ends ? `95 %: ${outwards(ends, decimals)}` : "");
  const crossing =
    summary.t_crit_s === null ? "not reached" : `N_crit ${withUnit(summary.n_crit_N, 0, "N")}`;
  return [
    [
      "Imperfection e",
      withUnit(summary.imperfection_mm, 3, "mm"),
      interval(summary.imperfection_interval_mm, 3),
    ],
    [
      "Critical load P_crit",
      withUnit(summary.p_crit_N, 0, "N"),
      interval(summary.p_crit_interval_N, 0),
    ],
    [
      "Critical time t_crit",
      withUnit(summary.t_crit_s, 1, "s"),
      summary.p_crit_predicted_N ? crossing : "",
    ],
  ].map(([label, value, note]) =>
    h(".card.figure", symbols(label), h("b", value), h("small", symbols(note))),
  );
}

function detailsOf({ warnings, notes, rows, method, test, events }) {
  const fit = method ? [["Method", method], ...rows] : rows;
  return [
    warnings.length > 0 && card("Warnings", callouts("warning", warnings.map(withoutFolder))),
    rows.length > 0 && card("Fit", facts(fit), callouts("note", notes)),
    test && card("Test", facts(test.facts)),
    events.length > 0 && card("Events and notes", h("ol.events", eventList(events))),
  ];
}
