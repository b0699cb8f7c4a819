"""The dashboard for a WSGI server: `gunicorn dashboard.app:server`."""

import gc

from dashboard import warming
from dashboard.factory import create_app
from dashboard.live import view as live
from dashboard.state.runs import Runs
from dashboard.ui.channel import Command
from lcsvne.graph.compiling import runs_without_compiling
from lcsvne.workload.presets import PRESETS


def _draw_presets() -> None:
    """Draw each preset's map once, since its coasts take 0.2 s the first time."""
    runs = Runs()
    for name in PRESETS:
        state = {"run": {"scenario": name}}
        live.answer(runs, Command(serial=0, state=state, action="seek", value=100))


# Here, so that the workers share the results.
warming.load_what_is_compiled()
runs_without_compiling(_draw_presets)
app = create_app()
server = app.server
server.before_request(warming.start)
gc.freeze()  # or each full collection walks the libraries, and copies their pages into the worker
