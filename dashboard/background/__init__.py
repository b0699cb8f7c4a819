"""Work that takes long, such as sweeps and plans: in a process of its own, through a folder."""
