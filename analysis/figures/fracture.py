"""Moment against curvature, and load against deflection, for each stage of a cracking beam."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from analysis.figures.style import BLUE, GREY, VERMILION, finish_axes, new_figure
from analysis.fracture.assessment import Assessment, Stage

_COLOURS = {"high": VERMILION, "low": BLUE}
_TITLES = ("Stage 1: both plies whole", "Stage 2: one ply whole", "Stages 3 and 4: both broken")


def plot_fracture(result: Assessment) -> Figure:
    """Each stage starts from zero, as in the paper's Figs. 7 to 9."""
    figure = new_figure(11.5, 7, result.beam.name)
    sections, beams = figure.subplots(2, 3)
    for stage in result.stages:
        if stage.number <= 2:
            _draw_moments(sections[stage.number - 1], stage)
            _draw_responses(beams[stage.number - 1], stage)
    _draw_moments(sections[2], result.stage(3), result.stage(4))
    _draw_responses(beams[2], result.stage(4))
    intact = result.stage(1).free.last_load
    beams[2].axhline(intact, color=GREY, linestyle=":", linewidth=1, label="stage 1, free ends")
    beams[2].set_title("Stage 4, until the interlayer tears", fontsize=9)
    for section, beam, title in zip(sections, beams, _TITLES, strict=True):
        section.set_title(title, fontsize=10)
        for axes in section, beam:
            axes.set_xlim(left=0)
            axes.set_ylim(bottom=0)
        finish_axes(section, "Curvature (1/m)", "Moment (N·m)")
        finish_axes(beam, "Mid-span deflection (mm)", "Uniform load (N/mm)")
    for axes in beams[:2]:  # the curves leave no corner free
        axes.legend().remove()
    figure.legend(*beams[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _draw_moments(axes: Axes, *stages: Stage) -> None:
    curvatures = [0.0, *(1000 * stage.capacity.curvature for stage in stages)]
    moments = [0.0, *(stage.capacity.moment / 1000 for stage in stages)]
    colour, label = _COLOURS[stages[0].rate], f"{stages[0].rate} strain rate"
    axes.plot(curvatures, moments, "o-", markevery=slice(1, None), color=colour, label=label)


def _draw_responses(axes: Axes, stage: Stage) -> None:
    for response, line, ends in ((stage.restrained, "o-", "held"), (stage.free, "s--", "free")):
        if response is not None:
            axes.plot(
                response.deflection,
                response.load,
                line,
                markevery=[-1],
                color=_COLOURS[stage.rate],
                label=f"{stage.rate} rate, {ends} ends",
            )
