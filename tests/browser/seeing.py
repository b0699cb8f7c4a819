"""What is on screen, read back from Cytoscape, Plotly and the page."""

import base64
import re
import zlib

import numpy as np

WORKED = "ABCDEF"  # the worked example's sites


def paths(page, kind, graph="substrate"):
    """The worked example's links that are drawn as `kind`, such as {"AC", "CE"}."""
    ends = page.graph(f"cy.$('.line{kind}').map(e => [e.source().id(), e.target().id()])", graph)
    return {"".join(sorted(WORKED[int(end[1:])] for end in pair)) for pair in ends}


def faces(page, kind, graph="substrate", names=WORKED):
    """What is written on the sites that are drawn as `kind`, by the site's name."""
    found = page.graph(f"cy.$('.face{kind}').map(e => [e.id(), e.data('text')])", graph)
    return {names[int(glyph[1:])]: text for glyph, text in found}


def plotted(page, chart):
    """A chart of Live as Plotly has it, once it is enlarged."""
    page.click("Enlarge the charts")
    page.until(lambda: page.js(f"return {chart}_chart.data?.[0].x.at(-1)") == arrived(page))
    script = "const [plot] = arguments; return [plot.data[0], plot.layout.shapes ?? []]"
    curve, shapes = page.js(script, page.find(f"#{chart}_chart"))
    page.click("Enlarge the charts")
    return curve["x"], curve["y"], [(shape["name"], shape["x0"]) for shape in shapes]


def sketched(page, chart):
    """The points of each line of a small chart by its name, in shares of the chart's sides."""
    script = """return [...arguments[0].querySelectorAll("path")]
        .map(path => [path.dataset.name, path.getAttribute("d")])"""
    paths = page.js(script, page.find(f"#{chart}_chart_sketch"))
    return {name: np.array(re.findall(r"[ML](\S+) (-?\d+)", d), float) / 1000 for name, d in paths}


def arrived(page):
    return int(page.find("#timeline").get_attribute("value"))


def title(page):
    return page.text("#headline h2")


def picture(page):
    """What Live says and draws, wherever the camera is, in a form that can be compared."""
    drawn = page.graph(
        """cy.$('.face, .line, .arrow, .ring').map(e => JSON.stringify([
            e.id(), e.classes().filter(name => !['pointed', 'aside', 'site'].includes(name)).sort(),
            e.data('text'), e.data('working'), e.data('backup')]))"""
    )
    return page.texts("#headline, #content, #blocking, #revenue, #clock"), sorted(drawn)


def shot(page):
    """The colours of all the graphs on screen, as red, green, blue and opacity for each pixel."""
    script = """const done = arguments[0];
    const layers = [...document.querySelectorAll("[data-id=layer2-node]")];
    requestAnimationFrame(() => requestAnimationFrame(async () => {
        const colours = layers.filter(e => e.checkVisibility({visibilityProperty: true}))
            .map(e => e.getContext("2d").getImageData(0, 0, e.width, e.height).data);
        const packed = new Blob(colours).stream().pipeThrough(new CompressionStream("deflate"));
        const reader = new FileReader();
        reader.onload = () => done(reader.result.split(",")[1]);
        reader.readAsDataURL(await new Response(packed).blob());
    }))"""
    raw = zlib.decompress(base64.b64decode(page.driver.execute_async_script(script)))
    return np.frombuffer(raw, np.uint8).reshape(-1, 4)


def pixels_apart(one, other):
    """How many pixels of two shots differ by what the eye would see."""
    seen = [each[:, :3] * (each[:, 3:] / 255) + (255 - each[:, 3:]) for each in (one, other)]
    return int((np.abs(seen[0] - seen[1]).max(axis=1) > 40).sum())


def places(page, graph="substrate"):
    """Where each site is in its canvas, in pixels."""
    at = "[e.renderedPosition('x'), e.renderedPosition('y')].map(Math.round)"
    sites = "cy.nodes().filter(e => /^s\\d/.test(e.id()))"
    return page.graph(f"Object.fromEntries({sites}.map(e => [e.id(), {at}]))", graph)


def is_in_view(page, selector):
    inside = "({x, y}) => x > 0 && y > 0 && x < cy.width() && y < cy.height()"
    found = page.graph(f"cy.$({selector!r}).map(e => e.renderedPosition()).map({inside})")
    return set(found) == {True}


def is_on_top(page, element):
    """Whether nothing lies over an element's left, middle or right."""
    script = """const {x, y, width, height} = arguments[0].getBoundingClientRect();
    return [0.1, 0.5, 0.9].every(share =>
        document.elementFromPoint(x + share * width, y + height / 2) === arguments[0])"""
    return page.js(script, element)


def touch(page, x, y):
    for kind, points in (("touchStart", [{"x": x, "y": y}]), ("touchEnd", [])):
        event = {"type": kind, "touchPoints": points}
        page.driver.execute_cdp_cmd("Input.dispatchTouchEvent", event)
    page.settle()


def prefer(page, **features):
    """Set the system's preferences, such as color_scheme="dark"."""
    named = [{"name": f"prefers-{k.replace('_', '-')}", "value": v} for k, v in features.items()]
    page.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": named})


def saved(page, downloads, item, pattern):
    for old in downloads.glob(pattern):
        old.unlink()
    page.pick(item)
    return page.until(lambda: next((f for f in downloads.glob(pattern) if f.stat().st_size), None))


def leave(page):
    """Before a server stops: a request that it cut off would be an error in the console."""
    page.driver.get("about:blank")
