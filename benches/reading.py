"""Import beside ezdxf merely loading the file, and `check` beside rs274."""
import math
import os
import random
import sys
import tempfile
from pathlib import Path

import ezdxf

from common import NESTCUT, fastest


def polygon(index: int, sides: int) -> list[tuple[float, float]]:
    x, y = 30 + 50 * (index % 150), 30 + 50 * (index // 150)
    return [(x + 20 * math.cos(math.tau * k / sides), y + 20 * math.sin(math.tau * k / sides)) for k in range(sides)]


def loose_lines(path: Path, count: int) -> Path:
    rings = [polygon(i, 20) for i in range(count // 20)]
    lines = [(ring[k - 1], ring[k]) for ring in rings for k in range(20)]
    random.Random(1).shuffle(lines)
    document = ezdxf.new(units=4)
    for start, end in lines:
        document.modelspace().add_line(start, end)
    document.saveas(path)
    return path


def program(path: Path, count: int) -> Path:
    lines = ["G21 G90 F2000"]
    for ring in (polygon(i, 47) for i in range(count // 50)):
        lines += ["G0 X%.3f Y%.3f" % ring[-1], "M3 S500", *("G1 X%.3f Y%.3f" % corner for corner in ring), "M5"]
    path.write_text("\n".join(lines + ["M2\n"]))
    return path


with tempfile.TemporaryDirectory() as folder:
    drawing, code = Path(folder, "lines.dxf"), Path(folder, "long.nc")
    small, large = (fastest(NESTCUT, "inspect", loose_lines(drawing, count)) for count in (20_000, 200_000))
    peer = fastest(sys.executable, "-c", f"import ezdxf; ezdxf.readfile({str(drawing)!r})", runs=2) - fastest(sys.executable, "-c", "import ezdxf")
    print(f"Import: 20,000 segments {small:.2f} s, 200,000 {large:.2f} s ({large / small:.1f} times); ezdxf {peer:.2f} s ({peer / large:.1f} times ours)")
    small, large = (fastest(NESTCUT, "check", program(code, count)) for count in (100_000, 1_000_000))
    peer = fastest("rs274", "-t", os.devnull, "-g", code, runs=2)
    print(f"Check: 100,000 lines {small:.2f} s, 1,000,000 {large:.2f} s ({large / small:.1f} times); rs274 {peer:.2f} s ({peer / large:.1f} times ours)")
