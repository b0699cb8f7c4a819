"""Renders all HTML that is made from templates. Every value is escaped unless marked `safe`."""

from functools import cache
from importlib import resources
from typing import Any

FONT = '"Segoe UI", Roboto, "Helvetica Neue", Arial, "Liberation Sans", sans-serif'


def _read(name: str) -> str:
    package, file = name.split("/", 1)
    return resources.files(package).joinpath(file).read_text("utf-8")


@cache
def _environment() -> Any:
    import jinja2  # a site loads it only when a page is to be made

    found = jinja2.Environment(loader=jinja2.FunctionLoader(_read), autoescape=True)
    found.globals |= {"font": FONT, "plotly": lambda: _read("plotly/package_data/plotly.min.js")}
    return found


def render(template: str, /, **values: Any) -> str:
    """Fill in a template, which is named by its package and file: "lcsvne.planning/plan.html"."""
    return _environment().get_template(template).render(values)
