"""A session of the editor without a server or a browser, as a page would drive it."""

import json

from lxml import etree

from helpers import parse
from sample_spheres._editor import document
from sample_spheres._editor.options import EditOptions
from sample_spheres._editor.requests import Request
from sample_spheres._editor.session import Session
from sample_spheres._editor.stage import Stage


def _plain(value):
    return {"x": value.real, "y": value.imag}


class Visit:
    """It keeps what the page would show. Points are complex numbers."""

    def __init__(self, source, **options):
        self.session = Session(Stage(document.opened(source, EditOptions(**options))), None)
        self.shown, self.known = parse('<svg xmlns="http://www.w3.org/2000/svg"/>'), {}
        self.do("open")

    def __getattr__(self, name):
        return self.known[name]

    def do(self, action, joint=None, **values):
        if joint is not None:
            values["joint"] = self.id(joint)
        request = Request(json.dumps({"action": action, **values}, default=_plain))
        reply = json.loads(json.dumps(self.session.reply(request)))
        self.known.update(reply)
        for patch in reply.get("frame", {}).get("patches", ()):
            self._apply(patch)
        return self

    def _apply(self, patch):
        target = self.shown
        for place in patch["at"]:
            target = target[place]
        for name, value in patch.get("attributes", {}).items():
            target.attrib.pop(name) if value is None else target.set(name, value)
        if "splice" in patch:
            start, count, xml = patch["splice"]
            target[start : min(start + count, len(target))] = list(parse(xml))

    def joint(self, name):
        """The one with a label or an id."""
        (joint,) = (one for one in self.rig["joints"] if name in (one["label"], one["id"]))
        return joint

    def id(self, name):
        return self.joint(name)["id"]

    @property
    def places(self):
        pairs = zip(self.rig["joints"], self.frame["places"], strict=True)
        return {joint["id"]: complex(at["x"], at["y"]) for joint, at in pairs}

    def at(self, name):
        return self.places[self.id(name)]

    def near(self, place):
        return min(self.places, key=lambda name: abs(self.places[name] - place))

    def piece(self, name):
        (key,) = (one["key"] for one in self.rig["pieces"] if one["name"] == name)
        return key

    @property
    def figure(self):
        """As a document."""
        return etree.tostring(self.shown)

    def done(self):
        return self.session.result()
