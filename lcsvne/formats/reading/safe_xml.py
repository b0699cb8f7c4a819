"""XML without entities, namespaces or endless nesting."""

import io
import re
from xml.etree.ElementTree import Element, ParseError
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from lcsvne.errors import InputError
from lcsvne.formats.reading.limits import MAX_DEPTH, MAX_ITEMS, at_most

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*>")


def parse_xml(text: str) -> Element:
    """Parse XML safely. Tags come in lower case and without their namespace."""
    at_most(text.count("<") - text.count("</"), MAX_ITEMS, "elements")
    # The text is decoded already, whatever encoding it declares.
    text = _DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), text)
    depth = 0
    try:
        events = iterparse(io.StringIO(text), ("start", "end"))
        for event, element in events:
            depth += 1 if event == "start" else -1
            at_most(depth, MAX_DEPTH, "levels of nesting")
            if event == "end":
                element.tag = element.tag.rpartition("}")[2].casefold()
    except ParseError as error:
        line, column = error.position
        cause = ErrorString(error.code)
        raise InputError(f"line {line}, column {column + 1}: not XML ({cause})") from None
    except DefusedXmlException:
        raise InputError("declares XML entities, which are not read") from None
    return element
