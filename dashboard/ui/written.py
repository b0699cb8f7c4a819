"""A tree of `markup` as HTML text, for files. It is a picture: its controls do nothing."""

import re
from html import escape
from typing import Any

from dashboard.ui.markup import Node

_VOID = ("input", "br")
_KEEP_CASE = ("viewBox", "preserveAspectRatio", "pathLength")
_RENAMED = {"className": "class", "defaultValue": "value"}
_LEFT_OUT = re.compile("key|id|tabIndex|data-(action|value|keys|tip)")


def html_of(node: Node) -> str:
    if not isinstance(node, list):
        return escape(node or "")
    name, props, *children = node
    content = "".join(map(html_of, children))
    if not name:
        return content
    attributes = "".join(_attribute(key, value) for key, value in props.items())
    attributes += ' tabindex="-1"' * (name in ("button", "input", "select"))
    return f"<{name}{attributes}>" + ("" if name in _VOID else f"{content}</{name}>")


def _attribute(key: str, value: Any) -> str:
    if _LEFT_OUT.fullmatch(key) or (value is False and not key.startswith("aria")):
        return ""
    if isinstance(value, dict):
        value = ";".join(f"{_dashed(name)}:{part}" for name, part in value.items())
    text = str(value).lower() if isinstance(value, bool) else str(value)
    name = key if key in _KEEP_CASE else _RENAMED.get(key) or _dashed(key)
    return f' {name}="{escape(text)}"'


def _dashed(name: str) -> str:
    return re.sub("[A-Z]", lambda letter: "-" + letter[0].lower(), name)
