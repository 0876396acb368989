"""Headless Chromium, driven through the pipes of its DevTools protocol."""

import base64
import json
import os
import subprocess

FLAGS = ["--headless", "--no-sandbox", "--enable-unsafe-swiftshader", "--use-angle=swiftshader"]
FLAGS += [
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--remote-debugging-pipe",
]


class Browser:
    """One report, open at the size of a desktop or a phone."""

    def __init__(self, report, profile, phone=False):
        # Chromium reads its commands from descriptor 3, and answers on 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", "chromium", *FLAGS]
        self.process = subprocess.Popen(
            [*command, f"--user-data-dir={profile}"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
        )
        self.unread, self.events, self.session = b"", [], {}
        target = self.send("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.send("Target.attachToTarget", targetId=target, flatten=True)
        width, height = (390, 800) if phone else (1200, 1000)
        self.send(
            "Emulation.setDeviceMetricsOverride",
            width=width,
            height=height,
            deviceScaleFactor=1,
            mobile=phone,
        )
        self.send("Emulation.setTouchEmulationEnabled", enabled=phone)
        for domain in ("Runtime", "Page"):
            self.send(f"{domain}.enable")
        self.send("Page.navigate", url=report.as_uri())
        while not self.value("location.protocol == 'file:' && document.readyState == 'complete'"):
            pass
        self.value("stageShown")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.stdin.close()
        self.process.wait(60)
        assert [
            event
            for event in self.events
            if event["method"] in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled")
        ] == []

    def send(self, method, **parameters):
        self.process.stdin.write(
            json.dumps({"id": 1, "method": method, "params": parameters, **self.session}).encode() + b"\0"
        )
        while True:
            while b"\0" not in self.unread:
                assert (more := os.read(self.process.stdout.fileno(), 1 << 20))
                self.unread += more
            text, self.unread = self.unread.split(b"\0", 1)
            if "id" in (message := json.loads(text)):
                return message["result"]
            self.events.append(message)

    def value(self, script):
        answer = self.send("Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def text(self, selector):
        return self.value(f"document.querySelector('{selector}').innerText")

    def place(self, x, y):
        """From shares of the view's width and height to pixels of the window."""
        box = self.value("byId('view').getBoundingClientRect().toJSON()")
        return {"x": box["x"] + x * box["width"], "y": box["y"] + y * box["height"]}

    def drag(self, *places):
        """With one place, it is a click."""
        steps = [
            ("mousePressed", places[0]),
            *(("mouseMoved", place) for place in places[1:]),
            ("mouseReleased", places[-1]),
        ]
        for kind, place in steps:
            self.send(
                "Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, **self.place(*place)
            )

    def touch(self, *steps):
        """Each step has the place of every finger."""
        for number, fingers in enumerate(steps):
            points = [{"id": i, **self.place(*finger)} for i, finger in enumerate(fingers)]
            self.send(
                "Input.dispatchTouchEvent", type="touchMove" if number else "touchStart", touchPoints=points
            )
        self.send("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])
        self.value("new Promise((done) => setTimeout(() => requestAnimationFrame(done), 100))")

    def picture(self):
        """The view as a PNG, which is transparent where there is no model."""
        return base64.b64decode(self.value("byId('view').toDataURL()").split(",")[1])
