"""Colours. `assets/page.css` has the same. Red means failed and nothing else."""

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
ON_BACKUP = "#1b2434"  # text on amber, which stays dark in both themes
RISK = "#134e5e"

# The browser swaps these in every graph and chart. The second group are the algorithms' colours.
DARK = {
    INK: "#e8ecf3", MUTED: "#a5b0c2", PAPER: "#1a212d", WORKING: "#6ea6ff", BACKUP: "#ffb02e",
    BACKUP_INK: "#ffd489", BACKUP_WASH: "#3d2f12", FAILED: "#ff7373", BLOCKED: "#cf94f2",
    TREE: "#3fd0a2", RISK: "#9be7f7", "#aab3c2": "#5d697d", "#c6cdd9": "#66738a",
    "#8f9aac": "#98a4b8", "#9aa5b5": "#667287", "#b9c1ce": "#566175", "#93b1e6": "#4a6ba6",
    "#eef1f5": "#2a3343", "#4a5568": "#8b96a9",
    "#0b7a75": "#2ec4b6", "#c2189b": "#f06ad0", "#8d6b49": "#c49a6c", "#64708a": "#9aa7c4",
    "#7468d9": "#a59bff",
}  # fmt: skip
