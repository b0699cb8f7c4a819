"""Checking data against a schema, with errors that name the place and the cause."""

import difflib
import json
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from numbers import Integral, Real
from typing import Annotated, Any, Literal, Self, TypeVar, cast

from pydantic import BaseModel, ConfigDict, Field, GetPydanticSchema, TypeAdapter, ValidationError
from pydantic_core import CoreSchema, ErrorDetails, core_schema

from lcsvne.errors import InputError, note
from lcsvne.model.delays import MAX_DELAY, MAX_KM
from lcsvne.model.numbers import MAX_AMOUNT, UNIT

_Value = TypeVar("_Value")


def _either(usual: CoreSchema, other: CoreSchema, complaint: str) -> CoreSchema:
    return core_schema.union_schema(
        [usual, other],
        mode="left_to_right",
        custom_error_type="value_error",
        custom_error_context={"error": complaint},
    )


def _whole_number_as_name(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError
    return str(value)


def _real(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError("should be a number")
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _number(least: float, most: float, *further: CoreSchema) -> GetPydanticSchema:
    is_number = core_schema.json_or_python_schema(
        json_schema=core_schema.float_schema(strict=True),
        python_schema=core_schema.no_info_plain_validator_function(_real),
    )
    in_range = core_schema.float_schema(allow_inf_nan=False, ge=least, le=most)
    steps, written = [is_number, in_range, *further], core_schema.simple_ser_schema("float")
    return GetPydanticSchema(lambda *_: core_schema.chain_schema(steps, serialization=written))


# These are in pydantic's core schemas, so that a usual value in JSON calls no Python function:
# a long scenario has millions of them.
_NAME = _either(
    core_schema.str_schema(strict=True, min_length=1),
    core_schema.no_info_plain_validator_function(_whole_number_as_name),
    "should be a name (text or a whole number)",
)
_COUNTABLE = _either(
    core_schema.float_schema(ge=1 / UNIT),
    core_schema.float_schema(le=0),
    "should be 0 or at least 0.000001 (use a smaller unit)",
)
Name = Annotated[str, GetPydanticSchema(lambda *_: _NAME.copy())]
Number = Annotated[float, _number(-1e15, 1e15)]
Time = Annotated[float, _number(0, 1e15)]
Amount = Annotated[float, _number(0, MAX_AMOUNT, _COUNTABLE)]
Delay = Annotated[float, _number(0, MAX_DELAY)]  # in milliseconds
Kilometres = Annotated[float, _number(0, MAX_KM)]
Availability = Annotated[float, _number(0, 1)]
Cost = Annotated[float, _number(0, 1e15)]
Unit = Literal["bps", "kbps", "Mbps", "Gbps", "Tbps"]  # of bandwidths
MAX_SEED = 2**32 - 1
Seed = Annotated[int, Field(ge=0, le=MAX_SEED)]


@cache
def schema_of(kind: Any) -> TypeAdapter[Any]:
    """The schema of a type, built on first use so that a command starts sooner."""
    return TypeAdapter(kind)


class Frozen(BaseModel):
    """The base of the states that tabs, links and files hold."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def but(self, **changes: Any) -> Self:
        """A copy with `changes`, which are not checked."""
        return self.model_copy(update=changes)


@contextmanager
def within(place: object) -> Iterator[None]:
    """Put `place`, such as a file's name, in front of any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def check(schema: TypeAdapter[_Value] | type[_Value], data: Any) -> _Value:
    """Validate `data`, or raise an `InputError` about its first fault."""
    adapter = schema if isinstance(schema, TypeAdapter) else schema_of(cast(Any, schema))
    try:
        return adapter.validate_python(data)
    except ValidationError as error:
        raise InputError(_explain(error.errors())) from None


def check_file(schema: TypeAdapter[_Value], data: Any) -> _Value:
    """As `check`; unknown fields are ignored with a note, in case they are slips of the pen."""
    try:
        return schema.validate_python(data, extra="forbid")
    except ValidationError as error:
        problems = error.errors()
    unknown = [problem["loc"] for problem in problems if problem["type"] == "extra_forbidden"]
    if len(unknown) < len(problems):
        raise InputError(_explain(problems))
    first_of_each = {location[-1]: location for location in reversed(unknown)}
    for location in list(first_of_each.values())[:10]:
        note(f"ignored the unknown field {place(location)}")
    return schema.validate_python(data, extra="ignore")


def place(location: Sequence[int | str]) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).lstrip(".")


def shown(value: Any) -> str:
    """A value as it would stand in a file, cut short."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (TypeError, ValueError, RecursionError):
        text = type(value).__name__
    return text if len(text) <= 40 else text[:39] + "…"


def _explain(problems: list[ErrorDetails]) -> str:
    faults = [problem for problem in problems if problem["type"] != "extra_forbidden"] or problems
    # A list whose items are refused is reported as too short as well.
    holders = {fault["loc"][:-1] for fault in faults}
    faults = [f for f in faults if f["type"] != "too_short" or f["loc"] not in holders]
    first = faults[0]
    location = first["loc"]
    if first["type"] == "missing":
        siblings = [str(key) for key in first["input"]] if isinstance(first["input"], dict) else []
        similar = difflib.get_close_matches(str(location[-1]), map(str.lower, siblings), 1, 0.75)
        found = [key for key in siblings if key.lower() in similar]
        cause = "is missing" + (f" (there is {shown(found[0])}: misspelt?)" if found else "")
    elif first["type"] == "too_short":
        cause = "should not be empty"
    elif first["type"] == "too_long":
        cause = f"should have at most {first['ctx']['max_length']:,} items"
    elif first["type"] == "extra_forbidden":
        cause = "is not a known parameter"
    else:
        cause = re.sub("^(Value error,|Input|String) ", "", first["msg"])
        cause = cause.replace("valid dictionary", "JSON object").replace(
            "valid integer", "whole number"
        )
        cause = cause.replace("valid ", "").split(", unable to parse")[0].split(", got a")[0]
        if first["type"].startswith(("greater_than", "less_than")):  # a -1 is a float by now
            cause += f", not {shown(first['input']).removesuffix('.0')}"
        elif location or first["type"] != "value_error":
            cause += f", not {shown(first['input'])}"
    more = f" (and {len(faults) - 1:,} more)" if len(faults) > 1 else ""
    return f"{place(location)}: {cause}{more}" if location else cause + more
