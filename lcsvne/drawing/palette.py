"""The colours of maps, charts and the page. Red means failed and nothing else."""

INK = "#1b2433"
MUTED = "#566274"
LINE = "#dde2ea"
PAPER = "#ffffff"
WORKING = "#1d5fd1"
WORKING_PALE = "#9dbcf0"
BACKUP = "#e88f00"
BACKUP_INK = "#7a4a00"
BACKUP_WASH = "#fff3d9"
ON_BACKUP = "#1b2434"  # text on amber, which stays dark in both themes
SECOND_PATH = "#8c4a12"  # with `BACKUP`, these tell the new paths of a failover apart
THIRD_PATH = "#0e7f8c"
FOURTH_PATH = "#c23d94"
FAILED = "#cf2626"
BLOCKED = "#8a34b5"
IDLE = "#6b7686"  # a network that is down, or has left
IDLE_PALE = "#a3acba"
TREE = "#17916b"
REACH = "#c3e4d6"
POINTED = "#14b8a6"
RISK = "#134e5e"
RISK_MIDDLE = "#4f8795"
RISK_PALE = "#8fb8c2"
SEA = "#dfe8f3"
LAND = "#fafbfa"
BORDER = "#ccd2da"
LINK = "#b6c0cf"
LINK_FULL = "#939fb2"
RING = "#c3cbd8"
RING_WORKING = "#5b8de0"
RING_BACKUP = "#f0b552"
SWITCH = "#7d899c"
GRID = "#eef1f5"

# The browser swaps these in every map and chart. The last are the algorithms' and the causes'.
DARK = {
    INK: "#e8ecf3", MUTED: "#a5b0c2", PAPER: "#171d28", WORKING: "#6ea6ff",
    WORKING_PALE: "#3f64a3", BACKUP: "#ffb02e", BACKUP_INK: "#ffd489", BACKUP_WASH: "#3d2f12",
    FAILED: "#ff7373", BLOCKED: "#cf94f2", IDLE: "#98a3b5", IDLE_PALE: "#6b778a", TREE: "#3fd0a2",
    REACH: "#21493e", SECOND_PATH: "#f3e3b8", THIRD_PATH: "#3cc9d6", FOURTH_PATH: "#f58fcb",
    RISK: "#9be7f7", RISK_MIDDLE: "#62aebf", RISK_PALE: "#427886",
    SEA: "#0d131c", LAND: "#1f2835", BORDER: "#323e50", LINK: "#4d5b73",
    LINK_FULL: "#6f7d95", RING: "#57657c",
    RING_WORKING: "#5f93e6", RING_BACKUP: "#d49a38", SWITCH: "#8e9ab0", GRID: "#2a3343",
    "#0b7a75": "#2ec4b6", "#c2189b": "#f06ad0", "#8d6b49": "#c49a6c", "#64708a": "#9aa7c4",
    "#7468d9": "#a59bff", "#4a5568": "#8b96a9", "#7a1f5c": "#ffc2e6", "#22304d": "#dfe6f5",
}  # fmt: skip
