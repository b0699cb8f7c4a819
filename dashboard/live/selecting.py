"""The actions that choose what the Live view speaks of."""

import re
import unicodedata
from typing import Annotated

import numpy as np
from pydantic import Field

from dashboard.live.context import CHOICE, LiveContext
from dashboard.live.stepping import Count
from dashboard.live.subject import subject_of
from dashboard.state.live import LiveState, Nothing, Pin, Tab
from dashboard.state.runs import Index
from dashboard.ui.actions import Actions
from lcsvne.model.substrate import Substrate

ACTIONS = Actions[LiveContext, LiveState]()


@ACTIONS.declare(**CHOICE)
def request(live: LiveContext, number: Index | None) -> LiveState:
    return live.state.but(request=number, pin=None)


@ACTIONS.declare(**CHOICE)
def customer(live: LiveContext, number: Index) -> LiveState:
    """Make a request the subject, whatever is on show."""
    shown = "networks" if live.state.tab == "networks" else "story"
    return unsuppose(live).but(request=number, pin=None, resource=None, tab=shown)


@ACTIONS.declare(repeat="again", aim="subject", animates=True)
def resource(live: LiveContext, number: Index | None) -> LiveState:
    """Select a facility or a link. None lets go of it, or else of the network."""
    state = unsuppose(live)
    if number is not None:
        return state.but(resource=number, tab="details")
    if state.tab == "details":
        return state.but(resource=None, tab="story")
    return state.but(resource=None, request=None, pin=None)


@ACTIONS.declare(pauses=True, aim="subject", follows=True)
def find(live: LiveContext, text: Annotated[str, Field(max_length=200)]) -> LiveState:
    return resource(live, resource_named(live.replay.scenario.substrate, text))


def resource_named(substrate: Substrate, text: str) -> int:
    """The site or link of that name, or else the first whose name has it.

    Accents and the kind of dash do not count, and a link may be named from either end.
    """

    def plain(name: str) -> str:
        letters = unicodedata.normalize("NFD", name.strip().casefold())
        bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
        return re.sub(r"\s*[-–—]\s*", "-", bare)

    sites, wanted = list(map(plain, substrate.labels)), plain(text)
    if not wanted:
        raise Nothing("Give the name of a site or a link.")
    names = list(enumerate(sites))
    for link, (one, other) in enumerate(substrate.ends.tolist()):
        ways = f"{sites[one]}-{sites[other]}", f"{sites[other]}-{sites[one]}"
        names += ((substrate.link_resource(link), name) for name in ways)
    found = [(name != wanted, number) for number, name in names if wanted in name]
    if not found:
        raise Nothing(f"No site or link is called “{text}”.")
    return min(found)[1]


@ACTIONS.declare(repeat="again", aim="subject", animates=True)
def facility(live: LiveContext, count: Count) -> LiveState:
    """Go on through the facilities, by name."""
    substrate, chosen = live.replay.scenario.substrate, live.state.resource
    sites = sorted(np.flatnonzero(substrate.capacity).tolist(), key=substrate.labels.__getitem__)
    if not sites:
        raise Nothing("This network has no data centre.")
    now = sites.index(chosen) if chosen in sites else -1 if count > 0 else 0
    return resource(live, sites[(now + count) % len(sites)])


@ACTIONS.declare(**CHOICE)
def pin(live: LiveContext, key: Pin) -> LiveState:
    """Pin a virtual node or link. The same pin again lets go."""
    subject = subject_of(live.runs, live.state)
    state = subject.state
    if subject.number is None or subject.number >= subject.scene.moment.arrivals:
        return state
    if key != state.pin:
        return state.but(request=subject.number, pin=key, resource=None)
    return state.but(pin=None, request=None if subject.is_news else state.request)


@ACTIONS.declare(repeat="add", pauses=True, aim="subject", animates=True)
def hit(live: LiveContext, count: Count) -> LiveState:
    """Go on among the networks that a failure or a repair touched."""
    subject = subject_of(live.runs, live.state)
    if subject.number not in subject.hit:
        return subject.state
    place = min(max(subject.hit.index(subject.number) + count, 0), len(subject.hit) - 1)
    return subject.state.but(request=subject.hit[place], pin=None)


@ACTIONS.declare(aim="subject")
def tab(live: LiveContext, name: Tab) -> LiveState:
    selected = live.state.resource if name == "details" else None
    return live.state.but(tab=name, supposed=(), resource=selected)


@ACTIONS.declare()
def unsuppose(live: LiveContext) -> LiveState:
    """Go back from a failure that Plan has supposed to the run as it is."""
    state = live.state
    return state.at(state.position).but(resource=None) if state.supposed else state
