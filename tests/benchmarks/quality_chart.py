"""Draws plan quality against time. It needs matplotlib: `pip install .[benchmark]`."""

from dataclasses import dataclass
from itertools import accumulate

COLOURS = {"HSCP": "#0b5394", "CBC": "#b45f06", "HiGHS": "#666666"}


@dataclass(frozen=True)
class Curve:
    title: str
    record: float
    ours: list  # (seconds, objective), a whole command each
    plain: dict  # the same for each plain solver, from one run


def draw(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9.6, 3.3), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True)
    for panel, curve in zip(panels, curves, strict=True):
        end = max(seconds for seconds, _ in curve.ours)
        seconds, objectives = zip(*curve.ours, strict=True)
        panel.plot(seconds, [o / curve.record for o in objectives], "o-", color=COLOURS["HSCP"], label="HSCP")
        for (name, found), style in zip(curve.plain.items(), ("--", ":"), strict=True):
            best = list(accumulate((objective / curve.record for _, objective in found), min))
            label = f"Plain model on {name}" + ": no plan" * (not found)
            times = [at for at, _ in found] + [end] * bool(found)
            panel.step(times, best + best[-1:], style, where="post", color=COLOURS[name], label=label)
        panel.axhline(1, color="#bbbbbb", linewidth=0.8, zorder=0)
        panel.set(title=curve.title, xlabel="Seconds", xscale="log", yscale="log", xlim=(2, 1.2 * end))
        panel.set_xticks([3, 10, 30, 60], ["3", "10", "30", "60"])
        panel.set_yticks([1, 2, 5, 10, 20, 50], ["1×", "2×", "5×", "10×", "20×", "50×"])
        panel.minorticks_off()
        panel.spines[["top", "right"]].set_visible(False)
        panel.legend(frameon=False, fontsize=8, loc="best")
    panels[0].set_ylabel("Hardship, against the best known plan\n(lower is better)")
    figure.savefig(path, dpi=110)
