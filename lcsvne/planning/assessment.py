"""How much of the time each network is up, and whether that meets its target.

Facilities, links and groups fail independently. The states with no further failure, with one and
with two are worked out. A network counts where it runs within its limits. The states that are left
out count against it for the lower figure, and for it for the upper.
"""

from collections import defaultdict
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from lcsvne.model.availability import MINUTES_A_YEAR, availabilities
from lcsvne.model.delays import delay_of, has_delays
from lcsvne.model.numbers import Flags
from lcsvne.planning.outages import Outages, Pair
from lcsvne.simulation.decisions import Accepted, Decision
from lcsvne.simulation.replay import Moment, Replay
from lcsvne.simulation.restoration import restore
from lcsvne.simulation.status import AT_HOME, State, Status, live_path

MOST_FOR_PAIRS = 500  # things that can fail; more would have too many pairs
_MOST_CAUSES = 5
_LEAST_SHARE = 0.01  # of the costliest cause, for another to be named
_ROUNDING = 1e-12


class Verdict(StrEnum):
    """How a network stands against its target, the gravest first."""

    BLOCKED = "blocked"
    MISSED = "missed"
    OPEN = "open"  # the target lies between the lower and the upper figure
    MET = "met"
    NO_TARGET = "no target"


class Outage(NamedTuple):
    """One risk, or two together, that would take a network down or make it too slow."""

    risks: tuple[int, ...]
    minutes: float  # a year, for which they are expected to be down


class Assessment(NamedTuple):
    """One request's availability. It is 0 if the request is blocked."""

    number: int
    verdict: Verdict
    low: float = 0
    high: float = 0
    worst_delay: int | None = None  # of any link, now or after one failure that it runs through
    causes: tuple[Outage, ...] = ()  # the costliest first

    @property
    def minutes(self) -> tuple[float, float]:
        """The least and the most that it is down in a year."""
        return (1 - self.high) * MINUTES_A_YEAR, (1 - self.low) * MINUTES_A_YEAR


def assess(replay: Replay, position: int, with_pairs: bool = True) -> list[Assessment]:
    """Assess the requests that have arrived by `position`, and are not due to have left.

    Without the pairs it takes a tenth of the time, and the two figures lie further apart.
    """
    states = _States(replay.moment(position), with_pairs)
    return [states.assessment(decision) for decision in replay.present(position)]


def _runs(status: Status) -> bool:
    return status.state not in (State.DOWN, State.SLOW)


class _States:
    """The states of the substrate that are worked out, with their probabilities."""

    def __init__(self, moment: Moment, with_pairs: bool) -> None:
        shares = availabilities(moment.substrate).shares
        if never_up := frozenset(np.flatnonzero(shares == 0).tolist()) - moment.failed:
            failed = moment.failed | never_up
            now = restore(moment.scenario, moment.ledger, moment.active, failed, moment.displaced)
            moment = replace(moment, failed=failed, displaced=now)
        self._moment = moment
        self._risks = [r for r in np.flatnonzero(shares < 1).tolist() if r not in moment.failed]
        self._column = {risk: column for column, risk in enumerate(self._risks)}
        self._shares = shares[self._risks]
        self._odds = (1 - self._shares) / self._shares
        self._outages = Outages(moment, self._risks)
        self._with_pairs = with_pairs and len(self._risks) <= MOST_FOR_PAIRS
        self._pairs: defaultdict[int, dict[Pair, bool]] = defaultdict(dict)  # whether it runs
        for pair, judged in self._outages.pairs() if self._with_pairs else ():
            for number, status in judged.items():
                self._pairs[number][pair] = _runs(status)

    def assessment(self, decision: Decision) -> Assessment:
        if not isinstance(decision, Accepted):
            return Assessment(decision.number, Verdict.BLOCKED)
        number = decision.number
        now = self._moment.displaced.get(number, AT_HOME)
        hitting = sorted(self._outages.hitting[number])
        singles = [self._outages.singles[risk].get(number, AT_HOME) for risk in hitting]
        runs = self._runs_under(number, hitting, np.array(list(map(_runs, singles)), np.bool_))
        rows = [self._column[risk] for risk in hitting]
        low, high = self._bounds(number, _runs(now), rows, runs)
        if now.crowded is not None:  # any failure that frees room might bring it back
            low, high = 0.0, 1 - self._shares.prod().item()
        target = self._moment.scenario.requests[number].contract.min_availability
        return Assessment(
            number,
            _verdict(low, high, target),
            low,
            high,
            self._worst_delay(decision, [now, *singles]),
            self._causes(rows, runs) if _runs(now) else (),
        )

    def _runs_under(self, number: int, hitting: list[int], alone: Flags) -> Flags:
        """Whether a network runs: a row per risk that hits it, and a column per other risk.

        In a risk's own column it fails alone.
        """
        runs = np.repeat(alone[:, None], len(self._risks), axis=1)
        row = {risk: place for place, risk in enumerate(hitting)}
        for pair, does_run in self._pairs[number].items():
            for one, other in pair, pair[::-1]:
                if one in row:
                    runs[row[one], self._column[other]] = does_run
        return runs

    def _bounds(
        self, number: int, runs_now: bool, rows: list[int], runs: Flags
    ) -> tuple[float, float]:
        # The probability of each entry of `runs`, against that of no failure.
        odds = np.outer(self._odds[rows], self._odds) * self._with_pairs
        odds[:, rows] /= 2  # such a pair stands in two rows
        odds[range(len(rows)), rows] = self._odds[rows]
        all_up = self._shares.prod()
        high = 1 - all_up * (odds[~runs].sum() + (not runs_now))

        # What cannot take it down may fail in any number, so it is left out of the lower figure.
        matters = np.full(len(self._risks), self._outages.competes(number))
        matters[[self._column[risk] for risk in self._outages.touching[number]]] = True
        unhit = self._shares[rows].prod() * runs_now
        low = unhit + self._shares[matters].prod() * odds[runs & matters].sum()
        high = min(max(float(high), 0.0), 1.0)
        return min(float(low), high), high

    def _causes(self, rows: list[int], runs: Flags) -> tuple[Outage, ...]:
        """The costliest single failures, and pairs of which neither does the harm alone."""
        minutes = (1 - self._shares[rows]) * MINUTES_A_YEAR
        is_fatal = np.zeros(len(self._risks), np.bool_)
        is_fatal[rows] = ~runs[range(len(rows)), rows]
        found: dict[tuple[int, ...], float] = {}
        for row, column in enumerate(rows):
            risk = self._risks[column]
            if is_fatal[column]:
                found[risk,] = minutes.item(row)
                continue
            for other in np.flatnonzero(~runs[row] & ~is_fatal).tolist():
                pair = tuple(sorted((risk, self._risks[other])))
                found[pair] = minutes.item(row) * (1 - self._shares.item(other))
        ranked = sorted(found, key=lambda risks: (-round(found[risks], 9), risks))
        worst = [Outage(risks, found[risks]) for risks in ranked[:_MOST_CAUSES]]
        return tuple(each for each in worst if each.minutes >= _LEAST_SHARE * worst[0].minutes)

    def _worst_delay(self, network: Accepted, states: list[Status]) -> int | None:
        substrate = self._moment.substrate
        request = self._moment.scenario.requests[network.number]
        if not (request.is_limited or has_delays(substrate)):
            return None
        delays = (
            delay_of(substrate, live_path(network.embedding, status, link))
            for status in states
            if status.state != State.DOWN
            for link in range(len(request.ends))
        )
        return max(delays, default=None)


def _verdict(low: float, high: float, target: float | None) -> Verdict:
    if target is None:
        return Verdict.NO_TARGET
    if low >= target - _ROUNDING:
        return Verdict.MET
    return Verdict.MISSED if high < target - _ROUNDING else Verdict.OPEN
