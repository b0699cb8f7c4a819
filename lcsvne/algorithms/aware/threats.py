"""Which risks would move a node off each of its candidates.

A risk moves a node if it takes the facility, or cuts it off from the rest of the network. Where a
risk splits the substrate, the network is to live on in the part that has most of its candidates.
A backup must not share a threat with the working facility.
"""

from typing import NamedTuple

import numpy as np

from lcsvne.algorithms.aware.inputs import GONE, Cover, Wanted
from lcsvne.graph.compiled import helper, lean_helper
from lcsvne.model.numbers import Flags, Ints

# What a node's first and second candidate in a part add to its score; any other adds 1.
_FIRST, _SECOND = 1 << 40, 1 << 20


class Threats(NamedTuple):
    """The threats to a request's candidates, which are counted through from node to node."""

    first: Ints  # per candidate and one more: offsets into `risks`
    risks: Ints
    piece: Ints  # per node: the first node that virtual links connect it to


@helper
def find_threats(wanted: Wanted, cover: Cover) -> Threats:
    """List the covered risks that threaten each candidate."""
    candidates = wanted.candidate_pool[wanted.first_candidate[0] : wanted.first_candidate[-1]]
    piece = _pieces(len(wanted.demand), wanted.ends)
    is_cut_off = _cut_off(wanted, cover, piece)
    first = np.zeros(len(candidates) + 1, np.int64)
    for candidate, site in enumerate(candidates):
        count = cover.first_holder[site + 1] - cover.first_holder[site]
        for row in range(len(cover.splitting)):
            count += is_cut_off[row, candidate]
        first[candidate + 1] = first[candidate] + count
    risks = np.empty(first[-1], np.int64)
    count = 0
    for candidate, site in enumerate(candidates):
        for risk in cover.holders[cover.first_holder[site] : cover.first_holder[site + 1]]:
            risks[count] = risk
            count += 1
        for row, risk in enumerate(cover.splitting):
            if is_cut_off[row, candidate]:
                risks[count] = risk
                count += 1
    return Threats(first, risks, piece)


@helper
def _pieces(nodes: int, ends: Ints) -> Ints:
    """Find `Threats.piece`. Nearly every request is one piece."""
    piece = np.arange(nodes)
    for link in range(len(ends)):
        kept = min(piece[ends[link, 0]], piece[ends[link, 1]])
        merged = max(piece[ends[link, 0]], piece[ends[link, 1]])
        for node in range(nodes):
            if piece[node] == merged:
                piece[node] = kept
    return piece


@helper
def _cut_off(wanted: Wanted, cover: Cover, piece: Ints) -> Flags:
    """Per splitting risk and candidate: whether it survives, but cut off from the network."""
    first = wanted.first_candidate
    pool = wanted.candidate_pool
    is_cut_off = np.zeros((len(cover.splitting), first[-1] - first[0]), np.bool_)
    if not len(cover.splitting):
        return is_cut_off
    space = np.empty(len(piece), np.int64)
    for leader in range(len(piece)):
        count = 0
        for node in range(len(piece)):
            space[count] = node
            count += piece[node] == leader
        members = space[:count]
        if count < 2:  # a node by itself has nothing to be cut off from
            continue
        intact = cover.parts[-1]
        for row in range(len(cover.splitting)):
            part = cover.parts[row]
            anchor = _anchor(first, pool, members, part)
            if anchor < 0:
                continue
            for node in members:
                for place in range(first[node], first[node + 1]):
                    site = pool[place]
                    is_apart = part[site] != GONE and part[site] != part[anchor]
                    is_cut_off[row, place - first[0]] = is_apart and intact[site] == intact[anchor]
    return is_cut_off


@helper
def _anchor(first: Ints, pool: Ints, members: Ints, part: Ints) -> int:
    """Choose the part of a split substrate in which `members` live on; return a site in it, or -1.

    It is the part where most of them have a candidate, and on a tie where most have two.
    """
    score = np.zeros(len(part), np.int64)  # per label
    seen = np.zeros(len(part), np.int64)  # per label: how many candidates of one node have it
    anchor = -1
    for node in members:
        for site in pool[first[node] : first[node + 1]]:
            label = part[site]
            if label != GONE:
                seen[label] += 1
                score[label] += _FIRST if seen[label] == 1 else _SECOND if seen[label] == 2 else 1
                if anchor < 0 or score[label] > score[part[anchor]]:
                    anchor = site
        for site in pool[first[node] : first[node + 1]]:
            seen[max(part[site], 0)] = 0
    return anchor


@helper
def displacing(wanted: Wanted, cover: Cover, choice: Ints, working: Ints) -> tuple[Ints, Flags]:
    """List the risks that move a node of this placement, and flag, risk by node, which they move.

    `choice` is each node's option, and `working` its facility.
    """
    nodes = len(working)
    threats = find_threats(wanted, cover)
    chosen = np.empty(nodes, np.int64)  # per node: its working facility, among all candidates
    most = 0
    for node in range(nodes):
        chosen[node] = wanted.first_candidate[node] - wanted.first_candidate[0] + choice[node]
        most += threats.first[chosen[node] + 1] - threats.first[chosen[node]]
    risks = np.empty(most, np.int64)
    moved = np.zeros((most, nodes), np.bool_)
    count = 0
    for node, candidate in enumerate(chosen):
        for risk in threats.risks[threats.first[candidate] : threats.first[candidate + 1]]:
            if _stays_whole(cover, risk, threats.piece, working, node):
                continue
            row = 0
            while row < count and risks[row] != risk:
                row += 1
            risks[row] = risk
            moved[row, node] = True
            count = max(count, row + 1)
    return risks[:count], moved[:count]


@lean_helper
def _stays_whole(cover: Cover, risk: int, piece: Ints, working: Ints, node: int) -> bool:
    """Whether `risk` splits the substrate, yet leaves all of `node`'s piece in one part."""
    for row in range(len(cover.splitting)):
        if cover.splitting[row] == risk:
            label = cover.parts[row, working[node]]
            is_whole = label != GONE
            for other in range(len(working)):
                if piece[other] == piece[node]:
                    is_whole &= cover.parts[row, working[other]] == label
            return is_whole
    return False
