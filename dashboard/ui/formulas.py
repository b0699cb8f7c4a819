"""A subset of TeX as MathML, which browsers draw by themselves.

Every element and attribute is chosen here. What the user wrote only ever becomes text.
"""

import re
import unicodedata

from dashboard.ui.markup import Node, tag
from lcsvne.errors import InputError

_DEEPEST = 20
_TOKEN = re.compile(
    r"\\(?:text|mathrm|operatorname|mathbb|mathcal|mathbf|begin|end)\s*\{[^{}]*\}"
    r"|\\[A-Za-z]+|\\.|\d+(?:\.\d+)?|\S",
    re.DOTALL,
)


def _table(text: str) -> dict[str, str]:
    words = text.split()
    return {f"\\{name}": sign for name, sign in zip(words[::2], words[1::2], strict=True)}


_LETTERS = _table(
    "alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ iota ι kappa κ "
    "lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ upsilon υ phi ϕ varphi φ chi χ psi ψ omega ω "
    "Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω "
    "ell ℓ infty ∞ emptyset ∅ partial ∂ % % $ $ # # & & _ _"
)
_SIGNS = _table(
    "le ≤ leq ≤ ge ≥ geq ≥ ne ≠ neq ≠ approx ≈ equiv ≡ sim ∼ ll ≪ gg ≫ in ∈ notin ∉ subset ⊂ "
    "subseteq ⊆ supset ⊃ supseteq ⊇ cup ∪ cap ∩ setminus ∖ times × cdot ⋅ pm ± div ÷ to → "
    "rightarrow → leftarrow ← gets ← Rightarrow ⇒ implies ⇒ Leftrightarrow ⇔ iff ⇔ mapsto ↦ "
    "forall ∀ exists ∃ neg ¬ land ∧ wedge ∧ lor ∨ vee ∨ mid ∣ ldots … dots … cdots ⋯ int ∫ "
    "lceil ⌈ rceil ⌉ lfloor ⌊ rfloor ⌋ langle ⟨ rangle ⟩ { { } } | ‖"
) | {"-": "−", "*": "∗"}
_WITH_LIMITS = _table("sum ∑ prod ∏ bigcup ⋃ bigcap ⋂ max max min min lim lim")
_FUNCTIONS = {f"\\{name}" for name in ("log", "ln", "exp", "arg", "deg", "Pr", "sin", "cos")}
_ACCENTS = _table("bar ¯ overline ¯ hat ^ tilde ~ vec →")
_SPACES = {"\\,": 0.17, "\\;": 0.28, "\\ ": 0.33, "~": 0.33, "\\quad": 1, "\\qquad": 2}  # ems
_ALPHABETS = {"mathbb": "DOUBLE-STRUCK", "mathcal": "SCRIPT", "mathbf": "BOLD"}
_ENDS = ("", "}", "&", "\\\\", "\\right")


def formula(source: str, is_displayed: bool = False) -> Node:
    """The formula as a tree. It raises an `InputError` that names what it cannot read."""
    reader = _Reader(source)
    body = reader.lines("aligned")
    if reader.next:
        raise InputError(f"{reader.next} closes nothing")
    return tag("math", body, display="block" if is_displayed else None)


class _Reader:
    def __init__(self, source: str) -> None:
        self._tokens = _TOKEN.findall(source)[::-1]
        self._depth = 0

    @property
    def next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self) -> str:
        return self._tokens.pop() if self._tokens else ""

    def _expect(self, token: str) -> None:
        if self._take().replace(" ", "") != token:
            raise InputError(f"{token} is missing")

    def lines(self, kind: str) -> Node:
        """A row, or a table if there are several."""
        lines = [[self._row()]]
        while self.next in ("&", "\\\\"):
            if self._take() == "\\\\":
                lines.append([])
            lines[-1].append(self._row())
        if len(lines) == len(lines[0]) == 1:
            return lines[0][0]
        rows = (tag("mtr", *(tag("mtd", cell) for cell in line)) for line in lines)
        is_split = max(map(len, lines)) > 1
        return tag(f"mtable.{kind}" if is_split else "mtable", *rows, displaystyle="true")

    def _row(self) -> Node:
        parts = []
        while self.next not in _ENDS and not self.next.startswith("\\end"):
            parts.append(self._scripted())
        return tag("mrow", *parts)

    def _scripted(self) -> Node:
        names = "msub", "msup", "msubsup"
        if self.next in _WITH_LIMITS:
            names = "munder", "mover", "munderover"
        base = tag("mrow") if self.next in ("_", "^") else self._atom()
        scripts: dict[str, Node] = {}
        while self.next in ("_", "^"):
            if (sign := self._take()) in scripts:
                raise InputError(f"two {sign} in a row need braces")
            scripts[sign] = self._argument(sign)
        if not scripts:
            return base
        name = names[2] if len(scripts) == 2 else names["^" in scripts]
        return tag(name, base, *(scripts[sign] for sign in "_^" if sign in scripts))

    def _argument(self, of: str) -> Node:
        """What follows a command. Without braces it is one character, as in `\\frac12`."""
        if self.next in (*_ENDS, "_", "^"):
            raise InputError(f"something is missing after {of}")
        if self.next[0].isdigit():
            self._tokens += reversed(self._take())
        return self._atom()

    def _atom(self) -> Node:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise InputError("it is nested too deeply")
        token = self._take()
        atom = self._compound(token) or _symbol(token)
        self._depth -= 1
        return atom

    def _compound(self, token: str) -> Node:
        if token == "{":
            inner = self._row()
            self._expect("}")
            return inner
        if token == "\\frac":
            return tag("mfrac", self._argument(token), self._argument(token))
        if token == "\\sqrt":
            if self.next == "[":
                raise InputError("\\sqrt takes no index here; write a power")
            return tag("msqrt", self._argument(token))
        if token in _ACCENTS:
            return tag("mover", self._argument(token), tag("mo", _ACCENTS[token]), accent="true")
        if token == "\\left":
            opening, inner = _fence(self._take()), self._row()
            self._expect("\\right")
            return tag("mrow", opening, inner, _fence(self._take()))
        if begun := re.fullmatch(r"\\begin\s*\{(cases|aligned)\}", token):
            table = self.lines(begun[1])
            self._expect(f"\\end{{{begun[1]}}}")
            return tag("mrow", _fence("\\{") if begun[1] == "cases" else None, table)
        return None


def _fence(token: str) -> Node:
    if not token:
        raise InputError("a bracket is missing after \\left or \\right")
    return None if token == "." else tag("mo", _SIGNS.get(token, token), stretchy="true")


def _symbol(token: str) -> Node:
    if token in _LETTERS:
        letter = _LETTERS[token]
        return tag("mi", letter, mathvariant="normal" if letter.isupper() else None)
    if token in _WITH_LIMITS:
        return tag("mo", _WITH_LIMITS[token], movablelimits="true", lspace="0", rspace="0.17em")
    if token in _FUNCTIONS:
        return tag("mo", token[1:], lspace="0.17em", rspace="0.17em")
    if token in _SPACES:
        return tag("mspace", width=f"{_SPACES[token]}em")
    if token == "'":
        return tag("mo", "′", lspace="0", rspace="0")
    if token in ("|", "\\|"):  # within a row, a browser would space the bars of |S| as relations
        return tag("mo", _SIGNS.get(token, token), stretchy="false", lspace="0", rspace="0")
    if styled := re.fullmatch(r"\\(?!begin|end)(\w+)\s*\{(.*)\}", token, re.DOTALL):
        return _styled(*styled.groups())
    if token.startswith("\\") and token not in _SIGNS:
        raise InputError(f"{token} is not a command that is known here")
    if token[0].isalnum():
        return tag("mn" if token[0].isdigit() else "mi", token)
    return tag("mo", _SIGNS.get(token, token), stretchy="false")


def _styled(command: str, text: str) -> Node:
    if command in _ALPHABETS:
        text = "".join(_in_alphabet(_ALPHABETS[command], letter) for letter in text)
    text = text.replace(" ", "\N{NO-BREAK SPACE}")
    return tag("mtext", text) if command == "text" else tag("mi", text, mathvariant="normal")


def _in_alphabet(alphabet: str, letter: str) -> str:
    """Unicode has these alphabets, with a few letters such as ℝ under a shorter name."""
    name = f"{alphabet} {'CAPITAL' if letter.isupper() else 'SMALL'} {letter.upper()}"
    for prefix in ("MATHEMATICAL ", ""):
        try:
            return unicodedata.lookup(prefix + name)
        except KeyError:
            continue
    return letter
