"""The dashboard for a WSGI server: `gunicorn dashboard.app:server`."""

from dashboard.factory import create_app

app = create_app()
server = app.server
