web: gunicorn dashboard.app:server --preload --workers 2 --threads 4 --no-control-socket
