"""Loads that are counted from the decision log alone."""

from collections import Counter
from itertools import pairwise

from lcsvne.formats.decision_log import log_entry


def loads(wanted, entry, sites):
    """Per failed site, and None for no failure: the load on each facility and link."""
    found = {}
    for failed in [None, *sites]:
        load = found[failed] = Counter()
        for name, demand in zip(wanted.nodes, wanted.demand.tolist(), strict=True):
            home = entry["working"][name]
            load[entry["backup"][name] if home == failed else home] += demand
        for link, need in zip(entry["links"], wanted.bandwidth.tolist(), strict=True):
            lost = [end for end in ("source", "target") if entry["working"][link[end]] == failed]
            for hop in pairwise(link[f"{lost[0]}_failed" if lost else "working"]):
                load[frozenset(hop)] += need
    return found


def peaks(*cases):
    peak = Counter()
    for failed in cases[0] if cases else ():
        peak |= sum((own[failed] for own in cases), Counter())
    return peak


def running(moment):
    substrate, requests = moment.substrate, moment.scenario.requests
    entries = [(requests[n.number], n.embedding) for n in moment.active]
    return [loads(r, log_entry(substrate, r, e), substrate.ids) for r, e in entries]


def names(substrate):
    return [*substrate.ids, *(frozenset(substrate.ids[s] for s in e) for e in substrate.ends)]
