"""A laboratory to spoil, and the charts that should catch it."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from orelab.core.errors import counted
from orelab.plots.common.style import GREEN
from orelab.plots.sampling.control_charts import control_chart, run_chart
from orelab.plots.sampling.duplicates import relative_difference
from orelab.samples.control import blank_summary, run_rules
from orelab.samples.duplicates import duplicate_pairs, duplicate_summary
from orelab.teaching.deposits.campaign import CERTIFIED, DETECTION_LIMIT, assay_campaign
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.shell import Widget

_RULES = {
    "1 beyond 3": ["1 beyond 3"],
    "three rules": ["1 beyond 3", "2 of 3 beyond 2", "9 on one side"],
    "all eight": None,
}
_BATCHES, _BLANK_LIMIT, _BLANK_TOP = 60, 5 * DETECTION_LIMIT, 0.3


class LaboratoryWidget(Widget):
    """Put a bias, a drift, dirt or a swap into synthetic assays, and see which check notices.

    The assays are those of `assay_campaign`.

    Examples
    --------
    >>> widget = LaboratoryWidget().set(swap="yes", start=20)
    >>> 20 in widget.alarms, len(widget.assays)
    (True, 3000)
    """

    def __init__(self) -> None:
        calibration: Group = {
            "bias": Slider("Bias (%)", 0, -12, 12, 1),
            "drift": Slider("Drift (%)", 6, -12, 12, 1),
            "start": Slider("From batch", 31, 1, _BATCHES, 1),
        }
        handling: Group = {
            "swap": Choice("Swap", "no", ("no", "yes")),
            "carry_over": Slider("Dirty mill (%)", 0, 0, 2, 0.1),
            "loss": Slider("Rig loss (%)", 0, 0, 30, 1),
        }
        watching: Group = {
            "rules": Choice("Rules", "three rules", tuple(_RULES)),
            "campaign": Slider("Campaign", 0, 0, 30, 1),
        }
        groups = {"Calibration": calibration, "Handling": handling, "Watching": watching}
        super().__init__(groups, (10, 4.8))

    @property
    def assays(self) -> pd.DataFrame:
        """The campaign on show, as `assay_campaign` gives it."""
        return _campaign(self.settings)

    @property
    def alarms(self) -> list[int]:
        """The batches at which the high reference material breaks one of the chosen rules."""
        settings = self.settings
        return _alarms(_campaign(settings), settings["rules"])

    def _lay_out(self, figure: Figure) -> None:
        self._chart = figure.add_axes((0.07, 0.55, 0.56, 0.39), title="High reference (synthetic)")
        self._blanks = figure.add_axes((0.07, 0.1, 0.56, 0.27), title="Blanks (synthetic)")
        self._pairs = figure.add_axes((0.71, 0.1, 0.27, 0.84), title="Pulp duplicates (synthetic)")

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        assays, start = _campaign(settings), round(settings["start"])
        kinds = {kind: rows.set_index("batch") for kind, rows in assays.groupby("kind")}
        blanks, pulps, rules = kinds["blank"].au, kinds["pulp duplicate"], settings["rules"]
        label = "Gold (g/t)"
        control_chart(
            kinds["high"].au, *CERTIFIED["high"], ax=self._chart, label=label, rules=_RULES[rules]
        )
        run_chart(blanks.clip(upper=_BLANK_TOP), ax=self._blanks, label=label, limit=_BLANK_LIMIT)
        relative_difference(duplicate_pairs(pulps.original, pulps.au), ax=self._pairs, unit="g/t")
        for ax in (self._chart, self._blanks):
            ax.axvline(start - 0.5, color=GREEN, lw=1.5)
            ax.set_xlim(0, _BATCHES + 1)
        self._blanks.set_ylim(-0.02, 1.08 * _BLANK_TOP)
        self._pairs.set(xlim=(0.005, 50), ylim=(-80, 80))

        alarms = _alarms(assays, rules)
        routine = assays[(assays.kind == "routine") & (assays.batch >= start)]
        after = [batch for batch in alarms if batch >= start]
        first = f", the first at batch {after[0]}" if after else ""
        failed = round(blank_summary(blanks, _BLANK_LIMIT)["failed"])
        cv = duplicate_summary(pulps.original, pulps.au, above=10 * DETECTION_LIMIT)["cv"]
        sound = assay_campaign(_BATCHES, round(settings["campaign"])).au
        change = routine.au.mean() / sound[routine.index].mean() - 1
        moved = f"{round(100 * change, 1) + 0:+.1f}".replace("-", "−")
        return [
            f"Reference: {counted(len(alarms) - len(after), 'alarm')} before batch {start} (green "
            f"line), and {len(after)} from there on{first}.",
            f"{counted(failed, 'blank')} failed. Pulp duplicates have a CV of {100 * cv:.1f} %.",
            f"What no mine sees: from batch {start}, the faults move the mean assay by {moved} %.",
        ]


def _campaign(settings: dict[str, Any]) -> pd.DataFrame:
    faults = {name: settings[name] / 100 for name in ("bias", "drift", "carry_over", "loss")}
    seed, start = round(settings["campaign"]), round(settings["start"])
    return assay_campaign(_BATCHES, seed, start=start, swap=settings["swap"] == "yes", **faults)


def _alarms(assays: pd.DataFrame, rules: str) -> list[int]:
    fired = run_rules(assays[assays.kind == "high"].set_index("batch").au, *CERTIFIED["high"])
    return fired.index[fired[_RULES[rules] or fired.columns].any(axis=1)].tolist()
