"""Panels that change with every step, as JSON trees that `assets/ui/panels.mjs` hands to React.

Dash's own components take several times longer to build and to draw. Strings become text
nodes, never markup.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any

from dashboard.ui.glossary import TERMS
from lcsvne.drawing import palette

Node = list[Any] | str | None


def tag(name: str, /, *children: Node, **attributes: Any) -> Node:
    """Make an element. `name` may carry classes, as in "div.row"; `data_x` stands for `data-x`."""
    element, *classes = name.split(".")
    props = {key.replace("_", "-"): value for key, value in attributes.items() if value is not None}
    if classes:
        props["className"] = " ".join(classes)
    return [element, props, *children]


def button(
    label: Node,
    action: str,
    value: Any = None,
    kind: str = "",
    pressed: bool | None = None,
    **attributes: Any,
) -> Node:
    """A button that sends `action` with `value` to the view on screen."""
    name = f"button.{kind}" if kind else "button"
    return tag(
        name, label, data_action=action, data_value=value, aria_pressed=pressed, **attributes
    )


def tabs(titles: Mapping[str, str], action: str, chosen: str) -> list[Node]:
    return [button(title, action, key, pressed=key == chosen) for key, title in titles.items()]


def leap(action: str, way: int, name: str) -> Node:
    """A button that does what Shift and an arrow do."""
    sign, key = ("«", "←") if way < 0 else ("»", "→")
    return button(sign, action, way, "leap", aria_label=name, title=f"{name} (Shift {key})")


def select(titles: Mapping[Any, str], **attributes: Any) -> Node:
    options = (tag("option", title, value=value) for value, title in titles.items())
    return tag("select", *options, **attributes)


def adder(names: Mapping[int, str], **attributes: Any) -> Node:
    """A menu from which one of `names` is added to something."""
    in_order = {number: names[number] for number in sorted(names, key=names.__getitem__)}
    return select({"": "Add…", **in_order}, **attributes)


def dialog(name: str, title: str, *children: Node) -> Node:
    header = tag("header", tag("h2", title), button("Close", "close"))
    return tag("dialog", header, *children, id=name, aria_label=title)


def group(*children: Node) -> Node:
    return tag("", *children)


def term(name: str, label: str = "") -> Node:
    """An entry of the glossary, by default under its own name."""
    return asked_about(label or name, TERMS[name])


def asked_about(word: Node, meaning: str) -> Node:
    """A word that gives its meaning to the pointer, a finger or the keyboard."""
    return tag("span.term", word, data_tip=meaning, aria_description=meaning, tabIndex=0)


def chip(state: str) -> Node:
    return tag(f"span.chip.{state}", state, title=TERMS.get(state.capitalize()))


def table(name: str, headings: list[Node], rows: list[Node]) -> Node:
    head = tag(
        "thead", tag("tr", *(tag("th" if heading else "td", heading) for heading in headings))
    )
    return tag(f"table.{name}", head, tag("tbody", *rows))


def row(*cells: Node, kind: str = "", **attributes: Any) -> Node:
    return tag(f"tr.{kind}" if kind else "tr", *(tag("td", cell) for cell in cells), **attributes)


def headline(
    kicker: str,
    title: str,
    detail: str = "",
    kind: str = "plain",
    terms: Callable[[str], Node] = str,
) -> Node:
    """What a view says first. `kind` colours the kicker, and `terms` marks those in a text."""
    # A line must not break inside a name such as MW-MC.
    pieces = enumerate(re.split(r"\b([A-Z]\w{1,5}-[A-Z]{1,3})\b", title))
    words = [tag("span.unbroken", terms(text)) if n % 2 else terms(text) for n, text in pieces]
    more = tag("p.detail", terms(detail)) if detail else None
    return group(tag(f"p.kicker.{kind}", kicker), tag("h2", *words), more)


def themed(colour: str) -> str:
    """A colour of the palette as CSS that follows the theme."""
    return f"var(--dark-{colour[1:]}, {colour})" if colour in palette.DARK else colour


def palette_style() -> str:
    """The style that `themed` needs, and each colour of the palette as in `var(--backup-ink)`."""
    dark = "".join(f"--dark-{light[1:]}:{dark};" for light, dark in palette.DARK.items())
    named = "".join(
        f"--{name.lower().replace('_', '-')}:{themed(colour)};"
        for name, colour in vars(palette).items()
        if name.isupper() and isinstance(colour, str)
    )
    return f":root{{{named}}}:root[data-theme=dark]{{{dark}}}"


def rem(length: float) -> str:
    """A length in a map's units, in which the page's usual type is 14, as CSS."""
    return f"{length / 14:.4f}rem"
