"""What stands for a figure to drag where scripts do not run: its start, beside its answer."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..methods.clusters.kmeans import kmeans
from ..methods.description.correlation_ratio import correlation_ratio
from ..plot.style import GREY, INK, PALE, RED, add_legend, group_style

Scene = dict[str, Any]  # what dragging.py gives to the scripts
POINTS = 1.2  # their z-order: over the segments, and under the axes and texts


def _panels(data: Scene) -> tuple[Figure, list[Axes]]:
    figure, axes = plt.subplots(
        1, 2, figsize=(7, 3.5), sharex=True, sharey=True, layout="constrained"
    )
    for ax in axes:
        ax.set_aspect("equal")
        if len(data["points"]) > 300:
            ax.set_rasterization_zorder(POINTS + 0.1)  # as vectors they would weigh megabytes
        if data["ticks"]:
            limits = data["centre"][:, None] + [-data["half"], data["half"]]
            ax.set(xlim=limits[0], ylim=limits[1])
            ax.set_xlabel(data["columns"][0], parse_math=False)
            axes[0].set_ylabel(data["columns"][1], parse_math=False)
    return figure, list(axes)


def _points(ax: Axes, X: np.ndarray, codes: np.ndarray, data: Scene, legend: bool = False) -> None:
    handles = []
    for code in range(codes.max() + 1):
        colour, marker = group_style(code)
        size = np.clip(1500 / len(X), 4, 28)
        handles.append(ax.scatter(*X[codes == code].T, size, colour, marker=marker, zorder=POINTS))
    if legend and data["groups"]:
        add_legend(ax, [(h, g["name"]) for h, g in zip(handles, data["groups"], strict=True)])


def _line(data: Scene) -> Figure:
    figure, axes = _panels(data)
    X, codes = data["points"], data["codes"]
    lines = {"A line at": data["angle"], "The best line, at": data["best"]}
    for ax, (name, angle) in zip(axes, lines.items(), strict=True):
        v = np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
        scores = (X - X.mean(axis=0)) @ v
        feet = X.mean(axis=0) + np.outer(scores, v)
        segments = np.stack([X, feet], axis=1)
        ax.add_collection(LineCollection(segments, color=PALE, linewidth=0.6, zorder=1))
        ax.axline(
            X.mean(axis=0), X.mean(axis=0) + data["half"] * v, color=GREY if data["groups"] else RED
        )
        _points(ax, X, codes, data, legend=ax is axes[1])
        if data["groups"]:
            split = correlation_ratio(scores, codes).table.iloc[0]
            found = f"between / within = {split['between'] / split['within']:.2f}"
        else:
            found = f"{100 * scores.var() / X.var(axis=0).sum():.1f} % of the inertia"
        ax.set_title(f"{name} {angle:.0f}°\n{found}", fontsize=10)
    return figure


def _cloud(data: Scene) -> Figure:
    figure, axes = _panels(data)
    Z = data["points"] - data["points"].mean(axis=0)
    reach = np.linalg.norm(Z, axis=1).max()
    planes = {"One plane": data["view"], "The best plane": data["axes"][:2]}
    for ax, (name, plane) in zip(axes, planes.items(), strict=True):
        _points(ax, Z @ plane.T, data["codes"], data, legend=ax is axes[1])
        for column, (x, y) in zip(data["columns"], reach * plane.T, strict=True):
            ax.plot([0, x], [0, y], color=GREY, linewidth=0.8)
            ax.text(
                x,
                y,
                column,
                fontsize=9,
                ha="center",
                va="bottom" if y > 0 else "top",
                parse_math=False,
            )
        share = (Z @ plane.T).var(axis=0).sum() / Z.var(axis=0).sum()
        ax.set_title(f"{name}: {100 * share:.1f} % of the inertia", fontsize=10)
        ax.set(xlim=(-1.15 * reach, 1.15 * reach), ylim=(-1.15 * reach, 1.15 * reach))
        ax.set_axis_off()
    return figure


def _kmeans(data: Scene) -> Figure:
    figure, axes = _panels(data)
    run = kmeans(data["points"], len(data["centres"]), start=data["centres"])
    for ax, name, step in zip(axes, ["Start", "End"], run.history.index[[0, -1]], strict=True):
        _points(ax, data["points"], run.label_history[step].to_numpy() - 1, data)
        centres = run.centre_history.loc[step].to_numpy()
        ax.scatter(*centres.T, 90, INK, marker="X", edgecolors="white", zorder=4)
        within = run.history.loc[step, "criterion"]
        ax.set_title(f"{name}: within inertia {within:.4g}", fontsize=10)
    return figure


STILLS = {"axis": _line, "groups": _line, "cloud": _cloud, "kmeans": _kmeans}
