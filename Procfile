web: gunicorn dashboard.app:server --config python:dashboard.gunicorn_settings
