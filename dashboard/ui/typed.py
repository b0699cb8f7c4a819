"""Numbers, names and files as a form sends them."""

import base64
import re
from collections.abc import Container, Iterable
from typing import Any, TypeVar

from pydantic import TypeAdapter

from lcsvne.errors import InputError
from lcsvne.formats.validation import Amount, Cost, Delay, Kilometres, check, shown, within

_Item = TypeVar("_Item")
_AMOUNT: TypeAdapter[float] = TypeAdapter(Amount)
_COST: TypeAdapter[float] = TypeAdapter(Cost)
_DELAY: TypeAdapter[float] = TypeAdapter(Delay)
_KM: TypeAdapter[float] = TypeAdapter(Kilometres)


def number(text: str, thousands: bool = False) -> float:
    """Read a number. A comma is a decimal mark, unless it might separate thousands.

    Such a number is refused as ambiguous, except in a field where `thousands` are usual.
    """
    if not re.fullmatch(r"\s*-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?\s*", text):
        text = text.replace(",", ".")
    elif thousands:
        text = text.replace(",", "")
    try:
        return float(text)
    except ValueError:
        raise InputError(f"should be a number such as 12.5, not {shown(text)}") from None


def amount(text: str, what: str) -> float:
    with within(what):
        return check(_AMOUNT, number(text))


def set_measure(link: Any, key: str, text: str, what: str) -> None:
    """Give a link its `delay`, `km` or `max_delay`. An empty field takes it away."""
    if not text.strip():
        link.pop(key, None)
        return
    unit, kind = ("km", _KM) if key == "km" else ("ms", _DELAY)
    with within(what):
        link[key] = check(kind, number(text.strip().removesuffix(unit)))


def availability(text: str, what: str) -> float | None:
    """Read a percentage as a share. An empty field gives None."""
    if not text.strip():
        return None
    with within(what):
        percent = number(text.strip().removesuffix("%").replace(",", "."))
        if not 1 < percent <= 100:  # 0.999 is surely meant as a share
            raise InputError(f"should be a percentage such as 99.95, not {shown(text)}")
    return round(percent / 100, 14)


def set_availability(part: Any, text: str) -> None:
    part["availability"] = availability(text, "availability")
    if part["availability"] is None:
        del part["availability"]


def cost(text: str) -> float:
    with within("cost"):
        return check(_COST, number(text, thousands=True))


def name(text: str, taken: Container[str] = ()) -> str:
    if not (text := text.strip()):
        raise InputError("a name should not be empty")
    if text in taken:
        raise InputError(f"the name {shown(text)} is taken")
    return text


def file(code: str) -> bytes:
    try:
        return base64.b64decode(code)
    except ValueError:
        raise InputError("the upload arrived damaged; try again") from None


def unused(names: Iterable[str], taken: Container[str]) -> str:
    return next(name for name in names if name not in taken)


def item(items: list[_Item], index: int) -> _Item:
    if not 0 <= index < len(items):
        raise InputError("that is no longer there")
    return items[index]


def join(links: list[Any], source: str, target: str, bandwidth: float) -> None:
    if source == target:
        raise InputError("a link needs two different ends")
    if any({link["source"], link["target"]} == {source, target} for link in links):
        raise InputError("these two are linked already")
    links.append({"source": source, "target": target, "bandwidth": bandwidth})


def without(links: list[Any], end: str) -> list[Any]:
    return [link for link in links if end not in (link["source"], link["target"])]
