"""A way to make the server's answers late, or to change them."""

import json

from tests.support.live_server import wait_until


class Wire:
    """Stands between the page and the real server, and holds frames back on request."""

    def __init__(self, page):
        self.holds = lambda frame: False
        self.held = []
        self.page = page
        page.route_web_socket("**/ws", self._connect)

    def _connect(self, route):
        self.route = route
        route.connect_to_server().on_message(self._pass_on)

    def _pass_on(self, text):
        if self.holds(frame := json.loads(text)):
            self.held.append(frame)
        else:
            self.route.send(text)

    def wait_for(self, kind):
        """The first frame of that type that is held back."""

        def first():
            self.page.title()  # Playwright runs the routes only during a call
            return next((frame for frame in self.held if frame["type"] == kind), None)

        return wait_until(first, f"a frame of type {kind}")

    def send(self, frame):
        self.route.send(json.dumps(frame))

    def release(self, **overrides):
        self.holds = lambda frame: False
        held, self.held = self.held, []
        for frame in held:
            self.send(frame | overrides)
