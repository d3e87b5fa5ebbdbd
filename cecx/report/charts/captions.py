"""The line under a chart that names the paper's figure which it follows."""

import textwrap

from matplotlib.figure import Figure

# A letter's width and a line's height, in the size of a figure's labels.
_LETTER_INCHES, _LINE_INCHES = 0.066, 0.15


def add_footer(figure: Figure, text: str) -> None:
    """Make the figure taller, and write the text under everything else."""
    lines = textwrap.wrap(text, int(figure.get_figwidth() / _LETTER_INCHES))
    old = figure.get_figheight()
    figure.set_figheight(new := old + _LINE_INCHES * len(lines) + 0.05)
    if figure.get_layout_engine():
        figure.supxlabel("\n".join(filter(None, [figure.get_supxlabel(), *lines])))
        return
    for ax in figure.axes:
        left, bottom, width, height = ax.get_position(original=True).bounds
        ax.set_position((left, 1 - (1 - bottom) * old / new, width, height * old / new))
    figure.supxlabel("\n".join(lines), y=0.05 / new)
