"""What is on screen, read back from Cytoscape, Plotly and the page."""


def paths(page, kind, graph="substrate"):
    """The worked example's links that are drawn as `kind`, such as {"AC", "CE"}."""
    ends = page.graph(f"cy.$('.path{kind}').map(e => [e.source().id(), e.target().id()])", graph)
    between_switches = [pair for pair in ends if pair[1][0] == "s"]
    return {"".join(sorted("ABCDEF"[int(end[1:])] for end in pair)) for pair in between_switches}


def plotted(page, chart):
    page.find(f"#{chart}_chart .xtick")
    script = "const [plot] = arguments; return [plot.data[0], plot.layout.shapes ?? []]"
    curve, shapes = page.js(script, page.find(f"#{chart}_chart"))
    return curve["x"], curve["y"], [(shape["name"], shape["x0"]) for shape in shapes]


def arrived(page):
    return int(page.text("#clock").split()[0].replace(",", ""))


def picture(page):
    """All that a user sees, in a form that can be compared."""
    fields = "Object.entries(e.data()).filter(field => field[1] !== undefined).sort()"
    drawn = page.graph(
        f"cy.elements().not('.unused').map(e => JSON.stringify([e.classes().sort(), {fields}]))"
    )
    return page.text("#live .sentence"), page.text("#lists"), page.text("#figures"), sorted(drawn)


def viewport(page):
    return page.graph("[cy.zoom(), cy.pan(), cy.$id('s0').position(), cy.$id('f0').position()]")


def saved(page, downloads, item, pattern):
    for old in downloads.glob(pattern):
        old.unlink()
    page.click("File")
    page.click(item)
    return page.until(lambda: next((f for f in downloads.glob(pattern) if f.stat().st_size), None))


def leave(page):
    """Before a server stops: a request that it cut off would be an error in the console."""
    page.driver.get("about:blank")
