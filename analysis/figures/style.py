"""The look that all figures share. The colours are Okabe and Ito's, safe for colour blindness."""

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.text import Text

from analysis.figures.fonts import REGULAR, fallback_fonts, printable

BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9",
)  # fmt: skip
INK, GREY = "#1A1A1A", "#777777"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY)


class _AnyScriptFigure(Figure):
    """Draws a user's words with whichever installed fonts have their characters."""

    def draw(self, renderer: RendererBase) -> None:
        for label in self.findobj(Text):
            words = label.get_text()
            if not words.isascii():
                label.set_text(printable(words))
                if fonts := fallback_fonts(words):
                    label.set_fontfamily([font.family for font in (REGULAR, *fonts)])
        super().draw(renderer)


def new_figure(width: float, height: float, title: str = "") -> Figure:
    """Sizes in inches. The title may hold a user's words, so a $ in it is not mathematics."""
    figure = _AnyScriptFigure(figsize=(width, height), dpi=150, layout="constrained")
    if title:
        figure.suptitle(
            _shortened(printable(title), round(9 * width)),
            parse_math=False,
            fontsize=11,
            fontweight="bold",
        )
    return figure


def _shortened(title: str, most: int) -> str:
    """Its end is kept, which may say that the data are simulated."""
    return title if len(title) <= most else f"{title[: most // 2]}…{title[-most // 2 :]}"


def finish_axes(axes: Axes, xlabel: str, ylabel: str) -> None:
    axes.set_xlabel(xlabel)
    axes.set_ylabel(ylabel)
    axes.grid(color="#E5E5E5", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=8, framealpha=0.9, edgecolor="none")
