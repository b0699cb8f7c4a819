"""What the recorder costs while it is off: the engine against a copy with its lines removed.

python -m benchmarks.recording
"""

import ast
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import lcsvne

_GUARDS = ("record", "len(seen)", "len(trace)")
_RUN = """
import time, lcsvne
scenario, times = lcsvne.generate(requests=5000), []
for _ in range(6):
    start = time.process_time()
    lcsvne.run(scenario, "MW-MC"), lcsvne.run(scenario, "MW-AC")
    times.append(time.process_time() - start)
print(min(times))
"""


class _Strip(ast.NodeTransformer):
    removed = 0

    def visit_If(self, node: ast.If) -> ast.AST:
        if ast.unparse(node.test) not in _GUARDS:
            return self.generic_visit(node)
        self.removed += 1
        return ast.Pass()


def main() -> None:
    package, strip = Path(lcsvne.__file__).parent, _Strip()
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(package, Path(folder, "lcsvne"), ignore=lambda *_: ["__pycache__"])
        for path in [*copy.glob("algorithms/*.py"), *copy.glob("graph/*.py")]:
            path.write_text(
                ast.unparse(strip.visit(ast.parse(path.read_bytes()))), encoding="utf-8"
            )
        rounds = [
            [
                float(subprocess.check_output([sys.executable, "-c", _RUN], cwd=root))
                for root in (package.parent, folder)
            ]
            for _ in range(5)
        ]
    ratios = ", ".join(f"{ours / bare:.2f}" for ours, bare in rounds)
    ours, bare = map(min, zip(*rounds, strict=True))
    print(f"With {strip.removed} recording branches against without: {ours / bare:.3f} ({ratios})")


if __name__ == "__main__":
    main()
