"""The dashboard for a WSGI server: `gunicorn dashboard.app:server`."""

import gc

from dashboard.factory import create_app, load_kernels

load_kernels()
app = create_app()
server = app.server
gc.freeze()  # or each full collection walks the libraries, and copies their pages into the worker
