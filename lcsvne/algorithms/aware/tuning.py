"""The constants of FA's search. `benchmarks/pooling.py` turns them off one by one."""

from typing import NamedTuple


class Tuning(NamedTuple):
    """The weights and limits of FA's search.

    They were chosen on seeds 101 to 106; no reported figure uses those.
    """

    steepness: float = 4.0  # a price grows about as exp(steepness × the share that is taken)
    toll: float = 8.0  # added to a link's price, so that an empty detour is not free
    facility: float = 2.0  # the weight of capacity, against bandwidth
    squeeze: float = 1.0  # the weight of how full a node's links would make those of its switch
    distance: float = 1.0  # the weight of the priced distance between neighbours
    backup: float = 0.2  # the weight of a node's best backup in choosing its working facility
    covered: float = 0.6  # the price of backup load that only just stays inside the pool
    fading: float = 0.04  # that price halves this far inside, as a share of the resource
    rounds: int = 4  # of moving single nodes
    orders: int = 2  # in which the working paths are tried, per placement
    placements: int = 8
    quoted: int = 2  # of the risks that move a node: how many count in the price of its backup


TUNED = Tuning()
# A site's failure hits every path through it, so shorter paths and nearer backups pay a little.
FOR_SITES = Tuning(toll=14.0, backup=0.35, fading=0.1)
