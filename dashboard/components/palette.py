"""Type and colours. `assets/page.css` has the same. Red means failed and nothing else."""

FONT = '"Segoe UI", Roboto, "Helvetica Neue", Arial, "Liberation Sans", sans-serif'

INK = "#1b2433"
MUTED = "#5b6778"
LINE = "#dde2ea"
PAPER = "#ffffff"
WORKING = "#1d5fd1"
BACKUP = "#ee9700"
BACKUP_INK = "#7a4a00"
BACKUP_WASH = "#fff3d9"
FAILED = "#d42a2a"
BLOCKED = "#8a34b5"
TREE = "#17916b"
POINTED = "#14b8a6"

ALGORITHM = {
    "MW-MC": "#0b7a75",
    "MW-AC": "#62a032",
    "RS-MC": "#35a7c9",
    "RS-AC": "#cf6aa8",
    "SE": "#8d6b49",
    "Full-P": "#4a5568",
}
