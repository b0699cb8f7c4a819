"""A view's actions. Each is declared once: what it takes, what it does, and how it behaves."""

from collections.abc import Callable
from inspect import signature
from typing import Any, Generic, Literal, TypedDict, TypeVar, Unpack

from pydantic import TypeAdapter

from lcsvne.errors import InputError
from lcsvne.formats.validation import check

_Context = TypeVar("_Context")
_Result = TypeVar("_Result")
_Function = TypeVar("_Function", bound=Callable[..., Any])


class Behaviour(TypedDict, total=False):
    """How the browser treats an action. The page carries these to `assets/ui/behaviour.mjs`.

    By default an action acts once: on a double click, and if it is asked for again while it is
    under way. With `repeat`, it acts "again" each time; or those that wait "add" their numbers up;
    or only the "latest" of those that wait counts.
    """

    repeat: Literal["again", "add", "latest"]
    slow: bool  # the browser waits longer before it sends it again
    quiet: bool  # it leaves a message standing
    prefetch: bool  # the same again is fetched in advance
    aim: Literal["keep", "whole", "subject", "reveal"]  # where the camera goes
    follows: bool  # the camera goes there even if the user has taken it over
    pauses: bool  # it stops play
    animates: bool  # if it leads to a failure, the failover is shown in motion


REFRESH = Behaviour(repeat="latest", quiet=True, aim="keep")


class Actions(Generic[_Context, _Result]):
    """The actions on one kind of context, starting with those of the `others`."""

    def __init__(self, *others: "Actions[_Context, _Result]") -> None:
        self.behaviours: dict[str, Behaviour] = {}
        self._functions: dict[str, tuple[Callable[..., _Result], list[TypeAdapter[Any]]]] = {}
        for other in others:
            self.behaviours |= other.behaviours
            self._functions |= other._functions

    def declare(
        self, name: str = "", **behaviour: Unpack[Behaviour]
    ) -> Callable[[_Function], _Function]:
        """Make a function an action, by default of its own name.

        It takes the context, and may take one value, which is checked against its annotation.
        """

        def add(function: _Function) -> _Function:
            _, *values = signature(function).parameters.values()
            schemas = [TypeAdapter(value.annotation) for value in values]
            self._functions[name or function.__name__] = function, schemas
            self.behaviours[name or function.__name__] = behaviour
            return function

        return add

    def run(self, context: _Context, name: str, value: Any) -> _Result:
        if name not in self._functions:
            raise InputError(f"action: {name!r} is unknown")
        function, schemas = self._functions[name]
        return function(context, *(check(schema, value) for schema in schemas))
