"""Markup that never changes, as one Dash component."""

import json
from typing import Any

from dash import html

from dashboard.ui.markup import Node


def still(tree: Node, **props: Any) -> html.Div:
    """Each Dash component would slow every callback a little, so `tree` is one."""
    props["data-still"] = json.dumps(tree)
    return html.Div(**props)
