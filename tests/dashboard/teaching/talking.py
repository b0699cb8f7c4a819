"""Edits and plays a talk as a tab would."""

import base64

from dashboard.live import view as live
from dashboard.teaching import view as teaching
from tests.dashboard.asking import WORKED, send

HOSTILE = "</script><img src=x onerror=alert(1)> {{ 7 * 7 }}"


class Tab:
    def __init__(self):
        self.name = None

    def __call__(self, action, value=None, moment=WORKED):
        reply = send(teaching, {"talk": self.name, "live": moment}, action, value)
        self.name = reply.get("talk", {"name": self.name})["name"]
        return reply

    def type(self, what, text, page=0, option=0):
        return self("set", {"what": what, "text": text, "page": page, "option": option})

    def upload(self, text):
        return self("upload", base64.b64encode(text.encode()).decode())

    def play(self, page, answer=None):
        return send(live, WORKED, "lesson", {"talk": self.name, "page": page, "answer": answer})
