"""Lists, emphasis and formulas, and that nothing else comes of a user's text."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboard.ui.formulas import formula
from dashboard.ui.rich_text import RichText
from lcsvne import InputError

ELEMENTS = {"", "p", "ul", "ol", "li", "b", "i", "code", "math", "mi", "mn", "mo", "mtext", "mrow"}
ELEMENTS |= {"mfrac", "msqrt", "mspace", "mtable", "mtr", "mtd"}
ELEMENTS |= {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
PIECES = [*"$$${}^_&*`-\n 1x<'\\", "$$", "**", "\\\\", "\n  - ", "1. ", "<script>", "\\text{<b>}"]
PIECES += ["\\frac", "\\left", "\\right", "\\sum", "\\bar", "\\begin{cases}", "\\end{cases}"]


def outline(node):
    """A tree as short text, without the elements that only group."""
    if not isinstance(node, list):
        return node or ""
    inner = "".join(map(outline, node[2:]))
    return inner if node[0] in ("", "mrow", "mi", "mn", "mo") else f"{node[0]}[{inner}]"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a\n\n- b\n  1. c\n- **d** *e*", "p[a]ul[li[bol[li[c]]]li[b[d] i[e]]]"),
        ("$5 or $6, 2*3*4, \\$x\\$, `$y$`", "p[$5 or $6, 2*3*4, $x$, code[$y$]]"),
        ("$x_i^2 \\le \\frac12 a*b*c$", "p[math[msubsup[xi2]≤mfrac[12]a∗b∗c]]"),
        ("so $$\\sum_{i \\in \\mathbb{N}}\n\\alpha$$", "p[so ]math[munder[∑i∈ℕ]α]"),
        ("$$a &= 1 \\\\ b &= 2$$", "math[mtable[mtr[mtd[a]mtd[=1]]mtr[mtd[b]mtd[=2]]]]"),
    ],
)
def test_marks(text, expected):
    assert outline(RichText().blocks(text)) == expected


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("\\frac{a", "} is missing"),
        ("a}", "} closes nothing"),
        ("x^", "missing after"),
        ("\\input{x}", "input is not a command"),
        ("{" * 2000, "nested too deeply"),
    ],
)
def test_a_bad_formula_is_named_and_kept(source, cause):
    with pytest.raises(InputError, match=cause):
        formula(source)
    text = RichText()
    assert outline(text.caption(f"${source}$")) == f"${source}$"
    assert cause in text.problems[0]


@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join))
def test_any_text_gives_only_known_elements_and_no_attribute_of_its_own(text):
    def walk(node):
        if isinstance(node, list):
            assert node[0] in ELEMENTS
            assert not any("<" in value for value in node[1].values())
            for child in node[2:]:
                walk(child)

    for whole in (text, f"$${text}$$"):
        walk(RichText().blocks(whole))
