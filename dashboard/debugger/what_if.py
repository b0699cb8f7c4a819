"""The form in which the debugger's request and substrate can be changed."""

from dashboard.ui.markup import Node, adder, button, group, row, table, tag, term
from lcsvne.explanation.situation import Situation
from lcsvne.model.delays import has_delays
from lcsvne.model.numbers import amount
from lcsvne.model.request import NO_LIMIT
from lcsvne.simulation.terms import fixed_places


def form(now: Situation, was: Situation) -> Node:
    request, view, substrate = now.request, now.view, now.view.substrate

    def field(what: str, index: int, name: str, value: int, old: int, key: str) -> Node:
        box = tag(
            "input" + ".changed" * bool(value != old),
            defaultValue="" if value == NO_LIMIT else str(amount(value)),
            inputMode="decimal",
            title=f"In the run: {'none' if old == NO_LIMIT else amount(old)}",
            data_edit=what,
            data_index=index,
        )
        return tag("label", box, tag("span", name, title=name), key=index, data_keys=key)

    spare, spare_before = now.view.free, was.view.free

    def free(resource: int, name: str, key: str) -> Node:
        return field("free", resource, name, spare[resource], spare_before[resource], key)

    nodes = [
        row(
            field("demand", n, name, request.demand[n], was.request.demand[n], f"n{n}"),
            _candidates(now, was, n),
        )
        for n, name in enumerate(request.nodes)
    ]
    links = [
        field("bandwidth", k, request.link_label(k), need, was.request.bandwidth[k], f"l{k}")
        for k, need in enumerate(request.bandwidth.tolist())
    ]
    limits = [
        field("max_delay", k, request.link_label(k), limit, was.request.limit(k), f"l{k}")
        for k, limit in enumerate(request.limits.tolist())
        if was.request.is_limited or has_delays(substrate)
    ]
    wanted = {site for node in range(len(request.nodes)) for site in request.candidates(node)}
    facilities = [
        free(site, substrate.labels[site] + " (down)" * (site in view.down), f"s{site}")
        for site in sorted(wanted, key=substrate.labels.__getitem__)
        if substrate.capacity[site]
    ]
    wires = [
        free(substrate.link_resource(link), substrate.link_label(link), f"e{link}")
        for link in sorted(range(len(substrate.ends)), key=substrate.link_label)
    ]
    return tag(
        "div.what-if",
        tag(
            "p.hint", "Change anything, and the steps are worked out again. The run is not touched."
        ),
        table("wishes", [term("Demand"), "Candidates"], nodes),
        _section("Bandwidth of the virtual links", links, "narrow"),
        _section("Their limits on delay, in ms (empty: none)", limits, "narrow"),
        _section("Free capacity of the candidates", facilities, "medium"),
        _section("Free bandwidth of the substrate's links", wires, "wide"),
    )


def _section(title: str, fields: list[Node], width: str) -> Node:
    return group(tag("h3", title), tag(f"div.fields.{width}", *fields)) if fields else None


def _candidates(now: Situation, was: Situation, node: int) -> Node:
    substrate, allowed = now.view.substrate, now.request.candidates(node)
    name, labels = now.request.nodes[node], substrate.labels
    chips = [
        button(
            f"{labels[site]} ×",
            "forbid",
            f"{node} {site}",
            "allowed" + ".changed" * (site not in was.request.candidates(node)),
            title=f"Take {labels[site]} from the candidates of {name}",
            data_keys=f"s{site}",
        )
        for site in allowed
    ]
    others = {s: labels[s] for s in substrate.capacity.nonzero()[0].tolist() if s not in allowed}
    add = adder(
        others, aria_label=f"Add a candidate for {name}", data_edit="allow", data_index=node
    )
    fixed = fixed_places(substrate, now.request, node)
    remark = tag("small", fixed) if fixed else None
    return tag("div.candidates", *chips, add if others else None, remark)
