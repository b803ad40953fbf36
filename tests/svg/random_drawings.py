"""Seeded drawings that mix clips, masks, symbols, clones, markers, styles and transforms."""

import random

from helpers import svg

FAINT = ' opacity=".3"'
PAGE = 'width="100" height="100" viewBox="0 0 100 100"'


class Draughtsman:
    def __init__(self, seed):
        self.chance, self.definitions, self.rules, self.count = random.Random(seed), [], [], 0

    def pick(self, *choices):
        return self.chance.choice(choices)

    def number(self, low=10, high=90):
        return self.chance.randint(low, high)

    def sometimes(self, probability, make):
        return make() if self.chance.random() < probability else ""

    def name(self):
        self.count += 1
        return f"n{self.count}"

    def define(self, tag, attributes, content):
        name = self.name()
        self.definitions.append(f'<{tag} id="{name}" {attributes}>{content}</{tag}>')
        return name

    def transform(self):
        n = self.number
        moves = (
            f"translate({n(-15, 15)} {n(-15, 15)})",
            f"rotate({n(0, 359)} 50 50)",
            f"matrix({n(6, 12) / 10} {n(-3, 3) / 10} {n(-3, 3) / 10} {n(6, 12) / 10} {n(0, 9)} {n(0, 9)})",
            "translate(100) scale(-1 1)",
        )
        return f' transform="{self.pick(*moves)}"'

    def outline(self):
        n = self.number
        return self.pick(
            f'rect x="{n(5, 50)}" y="{n(5, 50)}%" width="{n(20, 45)}" height="{n(20, 45)}" rx="{self.pick(0, 0, 8)}"',
            f'circle cx="{n(30, 70)}" cy="{n(30, 70)}" r="{n(10, 30)}"',
            f'ellipse cx="{n(30, 70)}" cy="{n(30, 70)}" rx="{n(10, 35)}" ry="{n(10, 25)}"',
            f'polygon points="{" ".join(f"{n()},{n()}" for _ in range(5))}"',
            f'path d="M{n(5, 30)} {n()}Q50 {n()} {n(70, 95)} {n()}L{n()} {n()}{self.pick("", "Z")}"',
        )

    def spelt(self, properties):
        """As attributes, as a style, or by a rule of some kind."""
        text, name = ";".join(f"{key}:{value}" for key, value in properties.items()), self.name()
        way = self.pick("attributes", "style", "style", "rule", "rule")
        if way == "attributes":
            return "".join(f' {key}="{value}"' for key, value in properties.items())
        if way == "style":
            return f' style="{text}"'
        selector = self.pick(
            ".{}", ".{}", "svg .{}", "[class~={}]", ".{}:first-child", ".{}:nth-child(even)", "g > .{}", ".x, .{}", ".{}:not(.x)"
        ).format(name)  # fmt: skip
        rule = f"{selector}{{{text}{self.pick('', '', '!important')}}}"
        self.rules.append(
            self.pick(
                "{}", "{}", "{}", "@media print{{{}}}", "@media (min-width:1px){{{}}}"
            ).format(rule)
        )
        return f' class="{name}"'

    def marker(self):
        placing = self.pick(
            'orient="auto"',
            'orient="40" refX="1" refY="1"',
            'viewBox="0 0 4 4" markerWidth="2" markerHeight="3" orient="auto-start-reverse"',
        )
        return self.define(
            "marker",
            placing + self.pick("", ' style="overflow:visible"'),
            '<path d="M-1 -2L3 0L-1 2Z" stroke="none" fill="red"/>',
        )

    def clip(self):
        shapes = "".join(
            f"<{self.outline()}{self.sometimes(0.3, self.transform)}/>"
            for _ in range(self.pick(1, 2))
        )
        content = self.pick(
            shapes,
            shapes,
            f"<g{self.transform()}>{shapes}</g>",
            f'<use xlink:href="#{self.define("g", "", shapes)}" x="4"/>',
        )
        return self.define("clipPath", self.sometimes(0.2, self.transform), content)

    def mask(self):
        stops = '<stop offset=".5" stop-color="#fff"/><stop offset=".5" stop-color="#000"/>'
        placing = self.pick("", 'spreadMethod="repeat" gradientTransform="scale(.5)"')
        gradient = (
            f"url(#{self.define(self.pick('linearGradient', 'radialGradient'), placing, stops)})"
        )
        content = f'<{self.outline()} fill="#fff" stroke="#fff" stroke-width="14" stroke-linejoin="round"/>'
        content += f'<{self.outline()} fill="{self.pick("#000", "#fff", gradient)}"{self.pick("", "", FAINT)}/>'
        region = self.pick(
            "",
            'maskUnits="userSpaceOnUse"',
            'maskUnits="userSpaceOnUse" x="0" y="0" width="50" height="100"',
        )
        return self.define("mask", region, content)

    def style(self, depth):
        properties = {}
        for probability, name, value in (
            (
                0.35,
                "fill",
                lambda: self.pick("none", "red", "red", "inherit", "transparent", "currentColor"),
            ),
            (0.4, "stroke", lambda: self.pick("blue", "blue", "none")),
            (0.4, "stroke-width", lambda: self.pick("2", "4", "3%", ".3em")),
            (0.2, "stroke-linejoin", lambda: self.pick("round", "bevel")),
            (0.2, "stroke-linecap", lambda: self.pick("round", "square")),
            (0.2, "fill-rule", lambda: "evenodd"),
            (0.04, "display", lambda: "none"),
            (0.04, "visibility", lambda: "hidden"),
            (
                0.12,
                self.pick("marker-start", "marker-mid", "marker-end"),
                lambda: f"url(#{self.marker()})",
            ),
            (0.15 * (depth > 0), "clip-path", lambda: f"url(#{self.clip()})"),
            (0.12 * (depth > 0), "mask", lambda: f"url(#{self.mask()})"),
        ):
            if self.chance.random() < probability:
                properties[name] = value()
        return (self.spelt(properties) if properties else "") + self.sometimes(0.35, self.transform)

    def objects(self, depth):
        return "".join(self.object(depth) for _ in range(self.pick(1, 2, 2)))

    def object(self, depth):
        kind, n = (
            self.pick("shape", "shape", "g", "use", "symbol", "svg") if depth else "shape",
            self.number,
        )
        place = f'x="{n(-10, 20)}" y="{n(-10, 20)}"'
        size = self.sometimes(0.7, lambda: f' width="{n(40, 90)}" height="{n(40, 90)}"')
        view = self.pick(
            "",
            'viewBox="0 0 100 100"',
            'viewBox="10 0 120 90" preserveAspectRatio="xMinYMax slice"',
        )
        match kind:
            case "shape":
                return f"<{self.outline()}{self.style(depth)}/>"
            case "g":
                return f"<g{self.style(depth)}>{self.objects(depth - 1)}</g>"
            case "use":
                return f'<use xlink:href="#{self.define("g", "", self.objects(depth - 1))}" {place}{self.style(depth)}/>'
            case "symbol":
                return f'<use xlink:href="#{self.define("symbol", view, self.objects(depth - 1))}" {place}{size}{self.style(depth)}/>'
            case "svg":
                return f"<svg {place}{size} {view}{self.style(0)}>{self.objects(depth - 1)}</svg>"


def drawing(seed):
    hand = Draughtsman(seed)
    content = '<rect x="47" y="47" width="6" height="6"/>' + "".join(
        hand.object(2) for _ in range(3)
    )
    return svg(
        f"<style>{''.join(hand.rules)}</style><defs>{''.join(hand.definitions)}</defs><g>{content}</g>",
        PAGE,
    )
