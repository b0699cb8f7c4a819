"""The dashboard for a WSGI server: `gunicorn dashboard.app:server`."""

import gc

from dashboard import warming
from dashboard.factory import create_app

warming.load_what_is_compiled()  # here, so that the workers share it
app = create_app()
server = app.server
server.before_request(warming.start)
gc.freeze()  # or each full collection walks the libraries, and copies their pages into the worker
