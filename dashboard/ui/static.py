"""Markup that never changes, as one Dash component."""

import json
from typing import Any

from dash import html

from dashboard.ui.markup import Node


def still(tree: Node, **props: Any) -> html.Div:
    """Wrap markup that never changes in one component, since each component slows callbacks."""
    props["data-still"] = json.dumps(tree)
    return html.Div(**props)
