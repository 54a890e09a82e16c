"""How long input past each stated limit takes to refuse, under a 2 GB cap on memory."""
import resource
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable

from common import NESTCUT, ROOT


def drawing(entities: str, blocks: str = "") -> str:
    return f"0\nSECTION\n2\nBLOCKS\n{blocks}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n"


def nested(depth: int, copies: int) -> str:
    blocks = "".join(f"0\nBLOCK\n2\nB{i}\n0\nINSERT\n2\nB{i + 1}\n70\n{copies}\n71\n{copies}\n44\n9\n45\n9\n0\nENDBLK\n" for i in range(depth))
    return drawing("0\nINSERT\n2\nB0\n", f"{blocks}0\nBLOCK\n2\nB{depth}\n0\nCIRCLE\n10\n0\n20\n0\n40\n2\n0\nENDBLK\n")


CASES: dict[str, Callable[[], str]] = {
    "size.dxf": lambda: " " * (257 << 20),
    "entities.dxf": lambda: drawing("0\nLINE\n10\n0\n20\n0\n11\n5\n21\n5\n" * 8_000_000),
    "vertices.dxf": lambda: drawing("0\nLWPOLYLINE\n" + "10\n0\n20\n0\n10\n5\n20\n5\n" * 12_000_000),
    "expansion.dxf": lambda: nested(10, 1000),
    "depth.dxf": lambda: nested(10_000, 1),
    "outlines.dxf": lambda: nested(1, 600),
    "spline.dxf": lambda: drawing("0\nSPLINE\n71\n3\n" + "".join(f"11\n{i * 7919 % 600_011}\n21\n{i * i * 104_729 % 599_999}\n" for i in range(16_000))),
    "crossings.dxf": lambda: drawing("".join(f"0\nCIRCLE\n10\n{i * 0.03}\n20\n{i % 7}\n40\n200\n" for i in range(5000))),
    "depth.svg": lambda: "<svg>" + "<g>" * 5_000_000,
    "elements.svg": lambda: '<svg xmlns="http://www.w3.org/2000/svg">' + '<path d="M0 0h5v5z"/>' * 3_000_000 + "</svg>",
    "parts.csv": lambda: "file,quantity\n" + "rib.dxf,1\n" * 800_000,
    "size.csv": lambda: "file,quantity\n" + "rib.dxf,1\n" * 900_000,
    "moves.nc": lambda: "G1 F99\n" + "X1\nX2\n" * 20_000_000,
}


def refusal(name: str, folder: Path) -> tuple[subprocess.CompletedProcess, float]:
    (folder / "rib.dxf").write_bytes((ROOT / "samples/rib.dxf").read_bytes())
    (folder / name).write_text(CASES[name]())
    command = ["check", name] if name.endswith(".nc") else ["cut", name, "--strip", "500"]
    start = time.monotonic()
    done = subprocess.run([NESTCUT, *command], cwd=folder, capture_output=True, text=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)))
    seconds = time.monotonic() - start
    (folder / name).unlink()
    return done, seconds


if __name__ == "__main__":
    for case in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            result, taken = refusal(case, Path(scratch))
        print(f"{case}: exit {result.returncode} in {taken:.2f} s: {result.stderr.strip()[-110:]}")
