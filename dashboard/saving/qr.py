"""A link as a QR code."""

import segno

from dashboard.ui.markup import Node, tag

_QUIET = 4  # modules of white around it


def qr_code(link: str) -> Node:
    """A link's QR code, black on white in both themes; nothing if the link is too long."""
    try:
        rows = segno.make_qr(link, error="l", boost_error=False).matrix
    except segno.DataOverflowError:
        return None
    dark = ((x, y) for y, row in enumerate(rows) for x, module in enumerate(row) if module)
    side = len(rows) + 2 * _QUIET
    return tag(
        "svg",
        tag("rect", x=-_QUIET, y=-_QUIET, width=side, height=side, fill="#fff"),
        tag("path", d="".join(f"M{x} {y}h1v1h-1z" for x, y in dark), fill="#000"),
        viewBox=f"{-_QUIET} {-_QUIET} {side} {side}",
        shapeRendering="crispEdges",
        role="img",
        aria_label="The link as a QR code",
    )
