"""The Dash dashboard. Internal, apart from `dashboard.app:server` and the command."""

import sys
from pathlib import Path

IN_BROWSER = sys.platform == "emscripten"  # as part of a static site

# A checkout has the assets beside the package, and a wheel has them inside it.
_PACKAGE = Path(__file__).parent
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
