"""The server's one patch of Dash's private parts. The browser's are in `assets/maps/patches.mjs`.

Dash loads Babel's polyfill, which replaces built-in functions with slower ones and so slows
every step (`benchmarks/patches.py`). Browsers of today need only one module of it: the
`regeneratorRuntime` that `dcc.Graph` and other components call. So the page gets that alone.
"""

import re
from importlib import resources

_POLYFILL_TAG = re.compile(r'<script src="[^"]*/polyfill@[^>]*></script>')
# The polyfill is a table of modules, each written as `number:[function(a,b,c){...},{needs}]`.
_MODULE_START = re.compile(r"\d+:\[(?=function\(\w,\w,\w\)\{)")
_NEEDS_NOTHING = ",{}],"


def lighten_polyfill(scripts: str) -> str:
    """Replace the polyfill among the page's script tags. One that we do not know stays whole."""
    runtime = _regenerator_runtime()
    if not runtime:
        return scripts
    return _POLYFILL_TAG.sub(lambda _: f"<script>({runtime})()</script>", scripts)


def _regenerator_runtime() -> str | None:
    """Cut the function that defines `regeneratorRuntime` out of the polyfill that Dash ships."""
    for file in resources.files("dash").joinpath("deps").iterdir():
        if file.name.startswith("polyfill@"):
            for module in _MODULE_START.split(file.read_text("utf-8")):
                if "regeneratorRuntime=" in module and module.endswith(_NEEDS_NOTHING):
                    return module.removesuffix(_NEEDS_NOTHING)
    return None
