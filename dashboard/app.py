"""The dashboard for a WSGI server: `gunicorn dashboard.app:server`."""

from dashboard.factory import create_app, load_kernels

load_kernels()
app = create_app()
server = app.server
