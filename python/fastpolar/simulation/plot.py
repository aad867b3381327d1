# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate curves as pictures."""

import importlib
import itertools
import os
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..support.arguments import IMAGE_SUFFIXES
from .bounds import normal_approximation
from .channel import Channel
from .labels import curve_labels
from .point import Point

MARKERS = "os^Dv<>P"


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Finds before a long run what would otherwise fail after it."""
    file = Path(path).expanduser()
    if file.suffix.lower() not in IMAGE_SUFFIXES:
        raise ValueError(f"plot is '{path}'; its name must end in {', '.join(IMAGE_SUFFIXES)}")
    if not file.parent.is_dir():
        raise ValueError(f"plot is '{path}', but there is no folder {file.parent}")
    try:
        importlib.import_module("matplotlib.figure")
    except ImportError as error:
        raise ValueError(
            f"a plot needs a Matplotlib that loads with NumPy {np.__version__} ({error}): "
            "pip install --upgrade matplotlib"
        ) from None


def _literal(text: str) -> str:
    """Matplotlib reads text between dollar signs as a formula."""
    return text.replace("$", r"\$")


def _draw_curve(axes: Any, points: list[Point], rate: str, style: Mapping[str, Any]) -> None:
    seen = [point for point in points if point.frame_errors]
    values = np.array([getattr(point, rate) for point in seen])
    intervals = np.array([getattr(point, f"{rate}_interval") for point in seen]).reshape(-1, 2)
    x = [point.ebn0_db for point in seen]
    axes.plot(x, values, markersize=4, linewidth=1.3, **style)
    axes.vlines(x, *intervals.T, color=style["color"], linewidth=1)
    # Without an error, only an upper limit is known.
    for point in points:
        if not point.frame_errors and rate == "fer":
            limit = point.fer_interval[1]
            axes.plot(point.ebn0_db, limit, marker=r"$\downarrow$", ms=9, color=style["color"])


def _draw_bounds(axes: Any, curves: list[tuple[list[Point], str]]) -> None:
    colours: dict[tuple[int, int, Channel], list[str]] = {}
    for (point, *_), colour in curves:
        channel = Channel(point.channel, point.modulation)
        if point.k < point.n and channel.kind != "block":
            colours.setdefault((point.n, point.k, channel), []).append(colour)
    left, right = axes.get_xlim()
    low, high = axes.get_ylim()
    x = np.linspace(left - 2, right, 160)
    for (n, k, channel), used in colours.items():
        bound = np.array([normal_approximation(n, k, value, channel) for value in x])
        axes.plot(x, bound, ":", color=used[0] if len(colours) > 1 else "black", linewidth=1.2)
        # Widens the plot until the bound shows, which may be well to the left of a weak code.
        left = min([left, *x[bound < np.sqrt(low * high)][:1] - 0.2])
    if colours:
        axes.plot([], [], ":", color="black", label="normal approximation")
    axes.set(xlim=(left, right), ylim=(low, high))


def _label_erasures(panels: Iterable[Any], rate: float) -> None:
    scales = (
        lambda ebn0: np.exp(-rate * 10 ** (ebn0 / 10)),
        lambda erasures: 10 * np.log10(-np.log(np.clip(erasures, 1e-12, 1 - 1e-12)) / rate),
    )
    for axes in panels:
        axes.secondary_xaxis("top", functions=scales).set_xlabel("Erasure probability")


def plot_results(
    points: Iterable[Point],
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    ber: bool = True,
    bound: bool = True,
    styles: Mapping[tuple[str, str], Mapping[str, Any]] | None = None,
) -> None:
    """Draws frame error rates with their 95% intervals and the normal approximation.

    Args:
        ber: Whether to draw the bit error rates beside them.
        bound: Whether to draw the normal approximation.
        styles: Matplotlib's line properties, such as `label` and `color`, by `Curve.key`.
    """
    check_plot_path(path)
    from matplotlib.figure import Figure

    measured = [point for point in points if point.frames]
    if not measured:
        raise ValueError("there are no results to plot")
    shared, labels = curve_labels(measured)
    rates = ("fer", "ber") if ber else ("fer",)
    figure = Figure(figsize=(10 if ber else 7.5, 4.8 + 0.1 * len(labels)), layout="constrained")
    panels = figure.subplots(1, len(rates), squeeze=False)[0]
    by_curve: dict[object, list[Point]] = {}
    for point in sorted(measured, key=lambda point: point.ebn0_db):
        by_curve.setdefault(point.curve_key, []).append(point)
    curves = []
    for i, ((key, label), marker) in enumerate(zip(labels.items(), itertools.cycle(MARKERS))):
        own = by_curve[key]
        style = {"color": f"C{i}", "marker": marker, "label": _literal(label or own[0].code)}
        style.update((styles or {}).get(own[0].curve_key[:2], {}))
        curves.append((own, style["color"]))
        for axes, rate in zip(panels, rates, strict=True):
            _draw_curve(axes, own, rate, style)
    least = min(point.fer_interval[0] or point.fer_interval[1] for point in measured)
    for axes, name in zip(panels, ("Frame", "Bit"), strict=False):
        if not any(point.frame_errors for point in measured):
            axes.set_ylim(least / 10, 1)
        axes.set(yscale="log", xlabel="$E_b/N_0$ (dB)", ylabel=f"{name} error rate")
        axes.grid(which="major", alpha=0.4)
        axes.grid(which="minor", alpha=0.12)
    panels[0].set_ylim(least / 2, 1.2)
    if bound:
        _draw_bounds(panels[0], curves)
    code_rates = {point.k / point.n for point in measured}
    if len(code_rates) == 1 and all(point.channel == "bec" for point in measured):
        _label_erasures(panels, *code_rates)
    figure.suptitle(_literal(textwrap.fill(title or shared, 90)), fontsize=11)
    handles, names = panels[0].get_legend_handles_labels()
    columns = max(1, min(3, (150 if ber else 100) // (max(map(len, names)) + 8)))
    legend = figure.legend(
        handles,
        names,
        loc="lower center",
        ncol=columns,
        frameon=False,
        handlelength=3.5,
        fontsize=9,
    )
    # The layout engine of Matplotlib 3.6 leaves no room for a figure's legend.
    share = (0.2 * -(-len(names) // columns) + 0.15) / figure.get_figheight()
    legend.set_in_layout(False)
    figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
    figure.savefig(Path(path).expanduser(), dpi=110)
