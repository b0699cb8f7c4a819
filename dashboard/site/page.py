"""The dashboard's own page as files: its HTML, Dash's scripts and our assets."""

import json
import re
from collections.abc import Iterator
from html import escape

from dashboard import ASSETS
from dashboard.factory import app_for
from dashboard.saving.address import Address
from dashboard.state.runs import Runs
from lcsvne.registry.plugins import without_scipy

VERSION = "@version@"  # stands in the page for the folder that has all the other files
_PLOTLY = "_dash-component-suites/plotly/package_data/plotly.min.js"

# Dash asks for these two by names without an ending, which static hosts serve with any type.
_ANSWER_DASH = """<script>{
const answers = %s, ask = fetch;
window.fetch = async (url, how) => (answers[url] ? Response.json(answers[url]) : ask(url, how));
}</script>"""
# It asks no other address for anything, and the browser holds it to that.
_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' blob: data:"


def page_files(runs: Runs) -> Iterator[tuple[str, bytes]]:
    """Yield each file by its path. All but `index.html` belong in the folder `VERSION`."""
    with without_scipy():
        client = app_for(runs, Address()).server.test_client()
        html = client.get("/").text
        asked = "_dash-layout", "_dash-dependencies"
        answers = {f"./{name}": client.get(name).json for name in asked}
    for path in re.findall(r'src="\./(_dash-component-suites/[^"]+)"', html):
        name = "lib/" + re.sub(r"\.v\d\w*m\d+", "", path.rpartition("/")[2])
        html = html.replace(f"./{path}", f"{VERSION}/{name}")
        yield name, client.get(path).data
    yield "lib/plotly.min.js", client.get(_PLOTLY).data
    for asset in sorted(ASSETS.rglob("*.*")):
        yield (
            f"assets/{_as_js(asset.relative_to(ASSETS).as_posix())}",
            _as_js(asset.read_text("utf-8")).encode(),
        )
    html = re.sub(r'"\./(assets/[^"?]+)[^"]*"', lambda link: f'"{VERSION}/{_as_js(link[1])}"', html)
    head = [
        f'<meta http-equiv="Content-Security-Policy" content="{escape(_POLICY)}">',
        _ANSWER_DASH % json.dumps(answers).replace("<", "\\u003c"),
        f'<script src="{VERSION}/assets/site/engine.js" type="module" async></script>',
    ]
    html = html.replace("</title>", "\n".join(["</title>", *head]), 1)
    yield "index.html", html.replace("<html ", f'<html data-site="{VERSION}" ', 1).encode()


def _as_js(text: str) -> str:
    """Give modules the ending .js, since some hosts serve .mjs as a type that browsers refuse."""
    return re.sub(r"\.mjs\b", ".js", text)
