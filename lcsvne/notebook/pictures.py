"""The picture of a scenario, or of one moment of its run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from lcsvne.drawing import networks
from lcsvne.drawing.atlas import atlas_of
from lcsvne.drawing.blocks import draw_block
from lcsvne.drawing.camera import Viewport, following, whole
from lcsvne.drawing.drawing import Drawing
from lcsvne.drawing.layout import lay_out
from lcsvne.drawing.svg import svg
from lcsvne.errors import InputError
from lcsvne.formats.graphs import named_as_text
from lcsvne.formats.risk_fields import risk_from
from lcsvne.formats.scenario_schema import RiskData
from lcsvne.formats.text import FilePath, writing
from lcsvne.formats.validation import check, within
from lcsvne.model.risks import RiskKind
from lcsvne.model.scenario import Scenario
from lcsvne.model.substrate import Substrate
from lcsvne.simulation import terms
from lcsvne.simulation.decisions import Accepted
from lcsvne.simulation.effects import MOVES, Account, Effect
from lcsvne.simulation.replay import Moment, Replay
from lcsvne.simulation.schedule import Injection
from lcsvne.simulation.sentences import describe_account, describe_decision
from lcsvne.simulation.status import State
from lcsvne.wording import counted

_VIEWPORT = Viewport(760, 520)


class Picture:
    """What `draw` returns. It shows itself in a notebook."""

    def __init__(self, drawing: Drawing, title: str) -> None:
        atlas = atlas_of(drawing.substrate)
        camera = following(whole(atlas, _VIEWPORT), atlas, sorted(drawing.subject), _VIEWPORT)
        self._title = title
        self._svg = svg(lay_out(drawing, atlas, _VIEWPORT, camera), title)

    def save(self, path: FilePath) -> None:
        """Write it as an SVG file."""
        if Path(path).suffix.lower() not in (".svg", ""):
            raise InputError(f"{path}: a picture is saved as SVG, so its name should end in .svg")
        with writing(path) as file:
            file.write(self._svg)

    def _repr_svg_(self) -> str:
        return self._svg

    def __repr__(self) -> str:
        return f"<Picture: {self._title}>"


def risk_named(substrate: Substrate, fail: Any) -> int:
    """The risk of a site's id, a link's two ends, a group's id, or a mapping as in a failure."""
    if isinstance(fail, Mapping):
        fields = fail
    elif str(fail) in substrate.index:
        fields = {"facility": fail}
    elif isinstance(fail, list | tuple):
        fields = {"link": fail}
    else:
        is_group = any(group.id == fail for group in substrate.groups)
        fields = {"group" if is_group else "facility": fail}
    with within("fail"):
        named = check(RiskData, named_as_text(fields))
    risk = risk_from(substrate, named, "fail")
    if substrate.risks.kind(risk) == RiskKind.FACILITY and not substrate.capacity[risk]:
        raise InputError(f"fail: {substrate.labels[risk]} has no facility; fail it as a site")
    return risk


def of_scenario(scenario: Scenario, number: int | None, risk: int | None) -> Picture:
    """The substrate, with where a request's nodes may go."""
    drawing = Drawing(scenario.substrate)
    if scenario.substrate.size <= 12:
        drawing.show_capacities()
        drawing.show_bandwidths()
    if number is not None:
        request = scenario.requests[number]
        networks.draw_candidates(drawing, request, range(len(request.nodes)), "allowed")
    if risk is not None:
        drawing.suppose(risk)
    return Picture(drawing, repr(scenario).strip("<>"))


def of_run(replay: Replay, number: int | None, risk: int | None) -> Picture:
    """The moment after request `number`, or else after the last, when `risk` then strikes."""
    scenario = replay.scenario
    position = replay.last_arrival if number is None else replay.after_arrival(number)
    account: Account = {}
    if risk is not None:
        replay = replay.branch([Injection(position, risk, True)])
        position += 1
        account = replay.account(position)
    moment = replay.moment(position)
    number = _worst_hit(moment, account) if number is None else number
    drawing = Drawing(scenario.substrate)
    drawing.load(moment.reserved)
    title = f"{counted(len(moment.active), 'network')} active under {replay.algorithm.name}"
    if number is not None:
        title = describe_decision(
            scenario.substrate, scenario.requests[number], replay.decision(number)
        )
        _draw_request(drawing, replay, moment, number)
    if risk is not None:
        effects = describe_account(account, fails=True)
        title = f"{terms.outage(scenario.substrate, risk, True)}: {effects}. {title}"
        drawing.frame(risk)
        moved = Effect.MOVED, Effect.SLOWED
        others = {other for other in account if account[other] in moved} - {number}
        for site in filter(scenario.substrate.is_facility, moment.down):
            networks.draw_other_moves(drawing, moment, site, others)
    drawing.fail(moment.failed)
    now = moment.displaced.get(-1 if number is None else number)
    if now and now.state == State.DOWN:
        network = next(network for network in moment.active if network.number == number)
        request = scenario.requests[network.number]
        networks.draw_breakage(drawing, request, network.embedding, now, moment.down)
    elif now and now.slow and number is not None:
        networks.draw_slowness(drawing, scenario.requests[number], now)
    return Picture(drawing, title)


def _worst_hit(moment: Moment, account: Account) -> int | None:
    """Of the networks that the failure displaced, one that makes a clear picture."""

    def rank(number: int) -> tuple[int, int]:
        return MOVES.index(account[number]), abs(len(moment.displaced[number].rerouted) - 2)

    hit = (number for number in moment.displaced if account.get(number) in MOVES)
    return min(hit, key=rank, default=None)


def _draw_request(drawing: Drawing, replay: Replay, moment: Moment, number: int) -> None:
    request = replay.scenario.requests[number]
    decision = replay.decision(number)
    if not isinstance(decision, Accepted):
        draw_block(drawing, replay, number, decision.rejection)
        return
    embedding = decision.embedding
    links = range(len(request.ends))
    now = moment.status(decision)
    if now.state == State.DOWN:
        networks.draw_idle(drawing, request, embedding, links, "down")
    elif now.runs_elsewhere:
        networks.draw_failover(drawing, request, embedding, now, list(now.rerouted))
        others = [link for link in links if link not in now.rerouted]
        networks.draw_quietly(drawing, request, embedding, now, others)
    else:
        networks.draw_embedding(drawing, request, embedding)
