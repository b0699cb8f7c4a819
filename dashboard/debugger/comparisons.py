"""Bars that can be compared at a glance: the answer's, and those of the Hungarian method."""

from dashboard.ui.markup import Node, group, tag, term
from dashboard.ui.terms import method_terms
from lcsvne.algorithms.steps import Step, weight
from lcsvne.drawing.lettering import short
from lcsvne.explanation.narrate import Story
from lcsvne.explanation.summary import Bar, Comparison, Summary
from lcsvne.model.embedding import Rejection


def comparisons(story: Story, summary: Summary) -> Node:
    """A block for each node, with its candidates on one scale."""
    longest = max(bar.value for each in summary.comparisons for bar in each.bars)
    blocks = (_block(story, each, longest) for each in summary.comparisons)
    rows = "The places that the customer allows"
    if isinstance(story.answer, Rejection):
        rows = f"What it needs, and what {'it gets' if story.answer.too_slow else 'is free'}"
    heading = tag("header.of-bars", tag("span", rows), tag("span", method_terms(summary.heading)))
    return group(heading, tag("div.scrolls.comparisons", *blocks, tabIndex=0))


def _block(story: Story, comparison: Comparison, longest: float) -> Node:
    node, winner, reason, bars, _ = comparison
    badge = None
    if node is not None and any(bar.role == "working" for bar in bars):
        badge = tag("i.badge.working", short(story.situation.request.nodes[node], 11))
    keys = None if node is None else f"n{node}"
    title = tag("p", badge, tag("span", tag("b", winner), f": {reason}"), data_keys=keys)
    remark = tag("small", comparison.remark) if comparison.remark else None
    return tag("section", title, *(_row(bar, longest) for bar in bars), remark)


def _row(bar: Bar, longest: float) -> Node:
    name = tag("span", bar.name, title=bar.name)
    parts = name, gauge(bar.value, longest), tag("b", bar.figure), tag("small", bar.note)
    return tag(f"div.{bar.role}", *parts, data_keys=bar.key or None)


def gauge(value: float, longest: float) -> Node:
    share = max(value, 0) / longest if longest > 0 else 0
    return tag("span.gauge", tag("span", style={"width": f"{share:.1%}"}))


def invariant(story: Story, step: Step) -> Node:
    """What the Hungarian method keeps true, and how near it is to its end."""
    board = step.board
    if step.phase != "matching" or not board.row_labels:
        return None
    bound = sum(board.row_labels) + sum(board.site_labels.values())
    matched = sum(story.weights[edge] for edge in board.match.items())
    rule = group(
        tag("b", "Always true: "),
        "on every edge, ",
        term("Label", "label"),
        " + label ≥ weight. So the sum of all labels is a ceiling that no matching can beat.",
    )
    bars = (
        Bar("", "The ceiling", bound, weight(bound), ""),
        Bar("", "Matched so far", matched, weight(matched), "working"),
    )
    return tag("section.invariant", tag("p", rule), *(_row(bar, bound) for bar in bars))
