"""What an event did to each network, worked out from the states before and after it.

Every count of networks that moved or went down comes from here, on any screen and in any report.
"""

from collections.abc import Container, Iterable, Mapping
from enum import StrEnum, auto

from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.restoration import Displaced
from lcsvne.simulation.status import AT_HOME, Damage, State, Status


class Effect(StrEnum):
    """What an event did to one network. It counts under the first that applies."""

    WENT_DOWN = auto()
    SLOWED = auto()  # it runs, but has gone over a delay limit
    CAME_BACK = auto()
    MOVED = auto()  # a node went to its backup
    REROUTED = auto()  # a virtual link took another path, and no node moved
    MOVED_BACK = auto()  # to a working facility or path
    LOST_BACKUP = auto()
    REGAINED_BACKUP = auto()


Account = Mapping[int, Effect]  # by the number of the network; those untouched are left out
MOVES = tuple(Effect)[:-2]  # the effects that change where a network runs


def move_of(before: Status, after: Status) -> Effect | None:
    """The one of `MOVES` that leads from one status to the other, if any does."""
    if after.state == State.DOWN:
        return None if before.state == State.DOWN else Effect.WENT_DOWN
    if after.state == State.SLOW and before.state != State.SLOW:
        return Effect.SLOWED
    if before.state == State.DOWN:
        return Effect.CAME_BACK
    if set(after.moved).difference(before.moved):
        return Effect.MOVED
    if after.moved != before.moved:
        return Effect.MOVED_BACK
    if any(path != before.rerouted.get(link) for link, path in after.rerouted.items()):
        return Effect.REROUTED
    return Effect.MOVED_BACK if after.rerouted != before.rerouted else None


def moves(active: Container[int], before: Displaced, after: Displaced) -> Account:
    """The account of the `active` networks that have changed where they run."""
    found = (
        (number, move_of(before.get(number, AT_HOME), after.get(number, AT_HOME)))
        for number in sorted({*before, *after})
    )
    return {number: move for number, move in found if move and number in active}


def backup_changes(networks: Iterable[Accepted], before: Damage, after: Damage) -> Account:
    """The account of the `networks` that have lost or regained a backup facility or path."""
    account = {}
    for network in networks:
        old, new = (damage.lost_backups(network.embedding) for damage in (before, after))
        if (new != old).any():
            is_worse = (new & ~old).any()
            account[network.number] = Effect.LOST_BACKUP if is_worse else Effect.REGAINED_BACKUP
    return account
