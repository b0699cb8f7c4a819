"""The frame of the Compare view. `view.answer` fills it."""

from typing import Any

from dashboard.maps.stage import panel
from dashboard.ui.labels import LABELS
from dashboard.ui.markup import Node, button, group, select, tag, term
from dashboard.ui.menus import families
from dashboard.ui.static import still
from lcsvne.algorithms.algorithm import Algorithm
from lcsvne.experiments.figures import CHARTS, COSTS, UNDER_FAILURES
from lcsvne.workload.presets import PRESETS


def layout() -> list[Any]:
    return [still(_results(), className="results"), panel(_form())]


def _form() -> Node:
    def field(label: Node, name: str, usual: str = "") -> Node:
        box = tag("input", name=name, autoComplete="off", defaultValue=usual)
        return tag("label.inline", label, box)

    scenarios = {name: preset.title for name, preset in PRESETS.items()}
    pooling = tag("input", type="checkbox", id="sweep_pool")
    form = tag(
        "form",
        tag("label", "Network", select(scenarios, name="scenario")),
        tag("div", algorithm_boxes(), id="sweep_algorithms"),
        tag("label", pooling, term("Pool", "Also with pooled backups (+Pool)")),
        field(term("Loads", "Loads to try"), "loads"),
        field(term("Seeds", "Seeds (runs per load)"), "seeds"),
        field(term("Requests", "Requests per run"), "requests"),
        field(term("Warm-up", "Warm-up, in lifetimes"), "warm_up"),
        field(term("Stretch", LABELS["delay_stretch"]), "delay_stretch", "0"),
        tag("h3", "Random failures, in ", term("Lifetime", "lifetimes"), " (0: none)"),
        field(term("MTBF", LABELS["mtbf"]), "mtbf", "0"),
        field(term("MTBF", LABELS["link_mtbf"]), "link_mtbf", "0"),
        field(term("MTBF", LABELS["site_mtbf"]), "site_mtbf", "0"),
        field(term("MTTR", LABELS["mttr"]), "mttr", "0.1"),
        id="sweep_form",
    )
    note = "A point is an average, and its bar a 95% confidence interval. Click it to watch a run."
    hint = tag("p.hint.on-figures", note)
    against = tag("label.against", "Differences from", select({}, id="sweep_against"))
    return tag("div.scrolls", form, tag("div", id="sweep_controls"), against, hint)


def algorithm_boxes() -> Node:
    """A box for each algorithm, by family."""

    def box(algorithm: Algorithm) -> Node:
        name, is_pooled = algorithm.name, algorithm.pooled or None
        field = tag("input", type="checkbox", name="algorithms", value=name, data_pooled=is_pooled)
        return tag("label", field, name, title=algorithm.summary, key=name)

    return group(
        *(
            tag("fieldset", tag("legend", family.value), *map(box, members))
            for family, members in families().items()
        )
    )


def _results() -> Node:
    def chart(name: str) -> Node:
        saves = (
            button(kind.upper(), "image", f"{name} {kind}", title="Save this chart")
            for kind in ("svg", "png")
        )
        return tag("figure", tag("div.plot", id=f"sweep_{name}"), tag("figcaption", *saves))

    return group(
        tag("div.headline", id="sweep_headline", role="status"),
        tag("div.tabs", id="sweep_tabs"),
        tag("div.sheet.figures", *map(chart, CHARTS)),
        tag(
            "div.sheet.failures",
            *(chart(f"failing_{name}") for name in UNDER_FAILURES),
            tag("div.scrolls", id="trade_off", tabIndex=0),
        ),
        tag("div.sheet.costs", *map(chart, COSTS)),
        tag("div.sheet.causes", chart("causes")),
        tag("div.sheet.claims.scrolls", id="claims", tabIndex=0),
    )
