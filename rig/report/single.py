"""The report of one run, or of one log from elsewhere."""

from collections.abc import Iterator

from rig.logs.inputs import LoadedLog
from rig.report import outcome, setup
from rig.report.content import Beside, Block, Facts, Picture, Report, Warnings
from rig.report.evaluation import Evaluation
from rig.store.saved_run import SavedRun

_OWN_TEST_REPLACED = (
    "The specimen, the interlayer and the fit follow another test file than the one that was run."
)


def single_report(loaded: LoadedLog, run: SavedRun | None, evaluation: Evaluation) -> Report:
    specimen = loaded.test and loaded.test.specimen
    results = ((run and run.result) or {}) | evaluation.results
    return Report(
        kind="Buckling test report",
        title=specimen.name if specimen and specimen.name != "specimen" else loaded.name,
        summary=outcome.how_it_ended(run) if run else _about_the_log(loaded),
        label=setup.SIMULATED if loaded.simulated else "",
        headlines=outcome.headlines(results, specimen),
        blocks=tuple(_blocks(loaded, run, evaluation)),
        footer=setup.footer(),
    )


def _about_the_log(loaded: LoadedLog) -> str:
    unknown = "" if loaded.test else " With no test file, only Southwell's method applies."
    return f"An evaluation of the log {loaded.path.name}.{unknown}"


def _blocks(loaded: LoadedLog, run: SavedRun | None, evaluation: Evaluation) -> Iterator[Block]:
    if warnings := tuple(dict.fromkeys(_warnings(loaded, run, evaluation))):
        yield Warnings(warnings)
    if evaluation.overlay:
        yield Picture(evaluation.overlay, "The measurement, with the predictions and the fit.")
    yield from outcome.method_table(evaluation.results)
    left, right = tuple(_tested(loaded, evaluation)), tuple(_recorded(loaded, run))
    yield Beside(left, right)
    if run:
        yield from outcome.event_table(run.events)


def _warnings(loaded: LoadedLog, run: SavedRun | None, evaluation: Evaluation) -> Iterator[str]:
    if run:
        yield from (event.message for event in run.events if event.kind == "alarm")
        yield from run.result["warnings"] if run.result else ()
        if loaded.test and loaded.test.specimen != run.test.specimen:
            yield _OWN_TEST_REPLACED
    yield from loaded.account.warnings
    yield from evaluation.results["warnings"]


def _tested(loaded: LoadedLog, evaluation: Evaluation) -> Iterator[Facts]:
    specimen = loaded.test and loaded.test.specimen
    yield from outcome.result_facts(evaluation.results, specimen)
    if specimen:
        yield setup.specimen_facts(specimen)
        if interlayer := specimen.laminate.interlayer:
            yield setup.material_facts(interlayer)


def _recorded(loaded: LoadedLog, run: SavedRun | None) -> Iterator[Facts]:
    if run:
        yield setup.procedure_facts(run.test, guarded=True)
        yield setup.instrument_facts(run.record)
        yield setup.run_facts(run.folder, run.record)
        return
    if loaded.test:
        yield setup.procedure_facts(loaded.test, guarded=False)
    yield from setup.log_facts(loaded.account)
