"""What never changes: the assets, and markup as one Dash component."""

import json
from pathlib import Path
from typing import Any

from dash import html

from dashboard.ui.markup import Node

# A checkout has the assets beside the package, and a wheel has them inside it.
_PACKAGE = Path(__file__).parent.parent
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"


def still(tree: Node, **props: Any) -> html.Div:
    """Wrap markup that never changes in one component, since each component slows callbacks."""
    props["data-still"] = json.dumps(tree)
    return html.Div(**props)
