"""Plots of experiments. They need matplotlib, from the `plots` extra."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..errors import DsdmError
from ..io.atomic import replacing

PLOT_FORMATS = ("png", "svg", "pdf")


def require_plottable(path: Path) -> None:
    """For use before the work whose results are to be plotted."""
    if path.suffix[1:].lower() not in PLOT_FORMATS:
        raise DsdmError(f"{path}: a plot's name must end with one of {', '.join(PLOT_FORMATS)}.")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise DsdmError('Plots need the "plots" extra: pip install matplotlib') from None


@contextmanager
def _figure(path: Path, width: float, height: float) -> Iterator[Any]:
    require_plottable(path)
    from matplotlib.figure import Figure

    figure = Figure((width, height), layout="constrained")
    yield figure
    with replacing(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=100)


def plot_comparison(comparison: dict[str, Any], path: Path) -> None:
    """Each split's score, with the mean and one standard deviation either side."""
    models, measure = comparison["models"], comparison["measure"]
    with _figure(path, 8, 1.2 + 0.4 * len(models)) as figure:
        axes = figure.subplots()
        for row, measures in enumerate(models.values()):
            result = measures[measure]
            scores = [100 * score for score in result["scores"]]
            axes.plot(scores, [row] * len(scores), ".", color="0.65")
            axes.errorbar(100 * result["mean"], row, xerr=100 * result["sd"], fmt="D", color="C0")
        axes.set_yticks(range(len(models)), list(models), parse_math=False)
        axes.set(xlabel=f"{measure}, %", ylim=(len(models) - 0.5, -0.5))
        axes.grid(axis="x", color="0.9")


def plot_curves(curves: dict[str, list[dict[str, float]]], path: Path) -> None:
    """Precision against recall, by span and by token. Points are labelled with their thresholds."""
    with _figure(path, 10, 4.5) as figure:
        for axes, unit in zip(figure.subplots(1, 2), ("span", "token"), strict=True):
            for name, curve in curves.items():
                points = [(100 * one[f"{unit}_r"], 100 * one[f"{unit}_p"]) for one in curve]
                axes.plot(*zip(*points, strict=True), "o-", markersize=4, label=name)
                for point, one in zip(points, curve, strict=True):
                    label = f"{one['threshold']:g}"
                    axes.annotate(label, point, (4, 4), textcoords="offset points", fontsize=7)
            axes.set(title=f"By {unit}", xlabel="Recall, %", ylabel="Precision, %")
            axes.grid(color="0.9")
            if len(curves) > 1:
                axes.legend()


def plot_epochs(epochs: list[dict[str, Any]], path: Path) -> None:
    """The development score and the training loss after each epoch."""
    numbers = [one["epoch"] for one in epochs]
    curves = {
        f"Development {epochs[0]['measure']}, %": [100 * one["score"] for one in epochs],
        "Training loss": [one["loss"] for one in epochs],
    }
    with _figure(path, 9, 3.5) as figure:
        for axes, (name, values) in zip(figure.subplots(1, 2), curves.items(), strict=True):
            axes.plot(numbers, values, "o-", markersize=4)
            axes.set_title(name, parse_math=False)
            axes.set_xlabel("Epoch")
            axes.locator_params(axis="x", integer=True, min_n_ticks=1)
            axes.grid(color="0.9")
