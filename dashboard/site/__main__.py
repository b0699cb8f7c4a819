"""`python -m dashboard.site` is `lcsvne-site`."""

from dashboard.site.cli import app

app(prog_name="lcsvne-site")
