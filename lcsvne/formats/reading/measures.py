"""How files name and spell delays and lengths: "latency (µs)", "20 ms", "miles"."""

import re
from typing import Any, Literal, NamedTuple

Measure = Literal["delay", "km", "max_delay"]

_TIMES = {
    "ms|msecs?|millis|milliseconds?": 1.0,
    "[uμ]s|[uμ]secs?|micros|microseconds?": 1e-3,
    "ns|nsecs?|nanoseconds?": 1e-6,
    "s|secs?|seconds?": 1e3,
}
_LENGTHS = {
    "kms?|kilomet(?:re|er)s?": 1.0,
    "m|met(?:re|er)s?": 1e-3,
    "mi|miles?": 1.609344,
}
_UNITS: dict[Measure, dict[str, float]] = {"delay": _TIMES, "max_delay": _TIMES, "km": _LENGTHS}
_ROUND_TRIP = "rtts?|pings?|round ?trip(?: ?times?)?"
_DELAY = f"delays?|latency|latencies|ltc|owd|{_ROUND_TRIP}"
_NOUNS: dict[Measure, str] = {
    "delay": _DELAY,
    "max_delay": _DELAY,
    "km": "lengths?|distances?|dist",
}
_OF_ANY = "link|edge|in|total|properties|props|data|attributes|attrs?|metadata|params|config"
_FILLERS: dict[Measure, str] = {
    "delay": f"{_OF_ANY}|prop|propagation|one ?way|avg|average|mean|median|min|{_ROUND_TRIP}",
    "max_delay": f"{_OF_ANY}|max|maximum|limit|bound|budget|one ?way|{_ROUND_TRIP}",
    "km": f"{_OF_ANY}|fib(?:re|er)|route|span|cable|physical|geo",
}
_HEADINGS = {
    measure: re.compile(
        rf"(?:(?:{fillers}) ?){{0,3}}(?:{_NOUNS[measure]})?(?: ?(?:{fillers})){{0,3}}"
        rf" ?(?P<unit>{'|'.join(_UNITS[measure])})?(?: (?:{fillers})){{0,2}}"
    )
    for measure, fillers in _FILLERS.items()
}
_ALSO_WORDS = re.compile("us|s|m|mi|ns|secs?|seconds?")  # these say nothing when they stand alone
_WITH_UNIT = re.compile(r"([-+−]?[\d.,][\d.,'’\s]{0,30}?(?:[eE][+-]?\d+)?)\s*([^\W\d_]{1,12})\.?")


class Spelt(NamedTuple):
    """A value, apart from the unit that is written behind it."""

    number: Any
    factor: float | None  # from that unit to ms or km


def spelt(value: Any, measure: Measure) -> Spelt:
    match = _WITH_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None
    # A capital M is a prefix of speeds, as in "100M".
    factor = factor_of(match[2], measure) if match and match[2] != "M" else None
    return Spelt(match[1], factor) if match and factor else Spelt(value, None)


def factor_of(unit: str, measure: Measure) -> float | None:
    """How many ms or km one `unit` is; None if it is no unit of that measure."""
    units = _UNITS[measure].items()
    return next((factor for names, factor in units if re.fullmatch(names, unit.casefold())), None)


def is_heading_of(heading: str, measure: Measure) -> bool:
    """Whether a heading names the measure and nothing else: "delay (slots)" does not."""
    match = _HEADINGS[measure].fullmatch(_words(heading))
    if not match:
        return False
    has_unit = match["unit"] and not _ALSO_WORDS.fullmatch(match["unit"])
    return bool(has_unit or re.search(_NOUNS[measure], match[0]))


def stated_factor(text: str, measure: Measure) -> float | None:
    """The factor of the unit that a heading or a title states, if it does."""
    if match := _HEADINGS[measure].fullmatch(_words(text)):
        return factor_of(match["unit"] or "", measure)
    marked = re.findall(r"(?:[(\[_]|\bin )([a-zµμ]+)(?![^\W_])", text[:200])
    plain = [word for word in _words(text).split() if not _ALSO_WORDS.fullmatch(word)]
    return next(filter(None, (factor_of(word, measure) for word in marked + plain)), None)


def is_round_trip(text: str) -> bool:
    words = _words(text)
    return bool(re.search(rf"rtt|\b(?:{_ROUND_TRIP})\b", words)) and "one way" not in words


def measure_in(title: str) -> Measure | None:
    """The measure that a title speaks of, as "Round-trip times in ms" does."""
    words = _words(title)
    if re.search(r"\b(bandwidths?|bw|capacit(y|ies)|[kmgt]bps)\b", words):
        return None
    if re.search(rf"\b(?:{_DELAY}|ms|μs|milliseconds|microseconds)\b", words):
        return "delay"
    return "km" if re.search(rf"\b(?:{_NOUNS['km']}|km|kilomet(re|er)s|miles)\b", words) else None


def _words(text: str) -> str:
    """Split a name into words in lower case: "lengthInKm" gives "length in km"."""
    apart = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    return " ".join(re.findall(r"[^\W_]+", apart.casefold()))
