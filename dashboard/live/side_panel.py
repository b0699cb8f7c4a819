"""The side panel's tabs, and the headings of maps that stand side by side."""

from collections.abc import Callable

from dashboard.live import figures, headline, inspector, lists, story
from dashboard.live.scene import Scene
from dashboard.live.subject import Subject, Topic
from dashboard.ui.markup import Node, group, tabs, tag

_TABS = {"story": "Now", "networks": "Networks", "events": "Events", "figures": "Figures"}


def tab_bar(subject: Subject) -> Node:
    chosen = "story" if subject.state.tab == "details" else subject.state.tab
    return group(*tabs(_TABS, "tab", chosen))


def content(subject: Subject) -> Node:
    """The open tab's content. Another tab or subject starts scrolled to the top."""
    state = subject.state
    if subject.topic == Topic.RESOURCE:
        body = _per_side(subject, lambda scene: inspector.details(subject, scene))
    elif state.tab == "networks":
        body = _per_side(subject, lambda scene: lists.networks(scene, subject.number))
    elif state.tab == "events":
        body = _per_side(subject, lambda scene: lists.events(subject, scene))
    elif state.tab == "figures":
        body = _scrolling(figures.table(subject.scenes))
    else:
        body = _scrolling(story.story(subject))
    return tag("div.sides", body, key=f"{state.tab} {subject.topic.name}")


def heading(subject: Subject, side: int) -> Node:
    scene = subject.scenes[side]
    said = headline.side(subject, scene)
    return group(figures.name(scene), tag("p", said, title=said), story.explain(subject, side))


def _scrolling(*children: Node) -> Node:
    return tag("div.scrolls", *children, tabIndex=0)


def _per_side(subject: Subject, make: Callable[[Scene], Node]) -> Node:
    if not subject.is_paired:
        return _scrolling(make(subject.scene))
    return group(
        *(_scrolling(tag("h3", figures.name(scene)), make(scene)) for scene in subject.scenes)
    )
