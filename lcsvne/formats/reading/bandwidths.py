"""The bandwidths of a draft's links, all in one unit."""

import re
from statistics import median

from lcsvne.errors import InputError, note
from lcsvne.formats.reading import names
from lcsvne.formats.reading.choices import BITS_PER, Choices
from lcsvne.formats.reading.draft import Draft, Fields, Link, as_text
from lcsvne.formats.reading.values import amount, bit_rate
from lcsvne.formats.validation import Unit, shown
from lcsvne.wording import counted, figure

Sizes = list[float | None]
_BITS = 1e6  # bandwidths from here up, beside no capacities, are taken for bit/s
_IN_HEADING = re.compile(r"(?<![a-z])[kmgt]?(bps|b(it)?/s|bit)", re.I)


def header_for(roles: dict[str, list[str]], choices: Choices) -> Fields:
    """What the heading of the bandwidths and the user say about their unit."""
    heading = next(iter(roles.get("bandwidth", ())), "")
    stated = unit_in(heading)
    are_speeds = names.plain_key(heading) == names.ZOO_SPEED
    return {
        "are_speeds": are_speeds,
        "stated_unit": 1.0 if are_speeds else stated and BITS_PER[stated],
        "wanted_unit": choices.unit,
    }


def unit_in(heading: str) -> Unit | None:
    stated = _IN_HEADING.search(heading)
    return unit_named(stated[0]) if stated else None


def unit_named(text: str) -> Unit | None:
    """The unit that is written as "Gbit/s" or "G", for instance."""
    return _unit_of(bit_rate(f"1 {text}", "the unit")) if text[:1].isalpha() else None


def _unit_of(bits: float | None) -> Unit | None:
    return next((unit for unit, size in BITS_PER.items() if size == bits), None)


def unit_for(speeds: Sizes) -> Unit:
    """The largest unit of which the median of these speeds in bit/s is at least one."""
    usual = max(median(filter(None, speeds)), 1)
    return [unit for unit, size in BITS_PER.items() if size <= usual][-1]


def listed_sizes(draft: Draft, has_capacities: bool) -> tuple[Sizes, bool, Unit | None]:
    """Each link's bandwidth as it is listed, whether these are speeds in bit/s, and their unit."""
    links, header = draft.links, draft.header
    rates = [_rate(link) for link in links]
    bare = [
        amount(link.fields.get("bandwidth"), link.where, "bandwidth") if rate is None else None
        for link, rate in zip(links, rates, strict=True)
    ]
    if header.get("are_speeds"):
        bare = [size or None for size in bare]
    unit, wanted = header.get("stated_unit"), header.get("wanted_unit")
    if wanted:
        if not unit and _seem_bits(bare, has_capacities):
            note("took the bandwidths for bit/s, since they run into millions")
            unit = 1.0
        return in_unit(_in_bits(rates, bare, unit or BITS_PER[wanted]), wanted), False, wanted
    if not any(rates):
        return bare, bool(header.get("are_speeds")) and any(bare), _unit_of(unit)
    if any(bare) and not unit:
        link = next(link for link, size in zip(links, bare, strict=True) if size)
        raise InputError(
            f"{link.where}: bandwidth {shown(link.fields['bandwidth'])} has no unit, but others "
            "have one; add it, or choose a unit"
        )
    sizes = _in_bits(rates, bare, unit or 1)
    if units := [_column_unit(link) for link in links if "unit" in link.fields]:
        smallest = _unit_of(min(filter(None, units), default=1)) or "bps"
        return in_unit(sizes, smallest), False, smallest
    return sizes, True, "bps"


def _seem_bits(sizes: Sizes, has_capacities: bool) -> bool:
    given = [size for size in sizes if size]
    return bool(given) and not has_capacities and median(given) >= _BITS


def seem_bits(draft: Draft, sizes: Sizes, has_capacities: bool) -> bool:
    """Whether numbers that no unit has been put to are so large that they must be bit/s."""
    has_unit = draft.header.get("wanted_unit") or any("unit" in link.fields for link in draft.links)
    return not draft.exact and not has_unit and _seem_bits(sizes, has_capacities)


def _rate(link: Link) -> float | None:
    """The link's bit/s, if its own cell or the column of units says which unit it is in."""
    value = link.fields.get("bandwidth")
    rate = bit_rate(value, link.where)
    if rate is not None or "unit" not in link.fields:
        return rate
    size = amount(value, link.where, "bandwidth")
    if size is not None and not _column_unit(link):
        raise InputError(
            f"{link.where}: the unit should be one such as Mbps or Gbit/s, "
            f"not {shown(link.fields['unit'])}"
        )
    return size and size * (_column_unit(link) or 1)


def _column_unit(link: Link) -> float | None:
    return bit_rate(f"1 {as_text(link.fields['unit'])}", link.where)


def _in_bits(rates: Sizes, bare: Sizes, unit: float) -> Sizes:
    pairs = zip(rates, bare, strict=True)
    return [rate if size is None else size * unit for rate, size in pairs]


def in_unit(bits: Sizes, unit: Unit) -> Sizes:
    """Convert speeds to one unit. Gaps get the median, as a drawn number would have no unit."""
    sizes = [size and round(size / BITS_PER[unit], 9) for size in bits]
    if not any(sizes):
        return sizes
    note(f"the bandwidths are counted in {unit}")
    usual = median(filter(None, sizes))
    if gaps := sizes.count(None):
        note(f"the median, {figure(usual, 6)}, fills the gap of {counted(gaps, 'link')}")
    return [usual if size is None else size for size in sizes]
