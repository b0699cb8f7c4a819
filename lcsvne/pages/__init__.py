"""Renders all HTML that is made from templates. Every value is escaped unless marked `safe`."""

from importlib import resources
from typing import Any

import jinja2

FONT = '"Segoe UI", Roboto, "Helvetica Neue", Arial, "Liberation Sans", sans-serif'


def _read(name: str) -> str:
    package, file = name.split("/", 1)
    return resources.files(package).joinpath(file).read_text("utf-8")


_JINJA = jinja2.Environment(loader=jinja2.FunctionLoader(_read), autoescape=True)
_JINJA.globals |= {"font": FONT, "plotly": lambda: _read("plotly/package_data/plotly.min.js")}


def render(template: str, /, **values: Any) -> str:
    """Fill in a template, which is named by its package and file: "lcsvne.planning/plan.html"."""
    return _JINJA.get_template(template).render(values)
