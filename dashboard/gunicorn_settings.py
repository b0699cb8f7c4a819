"""gunicorn's settings for the Procfile. Its older releases pass over those that they lack."""

import os

preload_app = True
workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
threads = 4
control_socket_disable = True


def post_fork(server: object, worker: object) -> None:
    from dashboard import warming

    warming.start()
