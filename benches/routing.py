"""Rapid length over that of a nearest-neighbour order of the same cuts, and how routing time grows."""
import random
import tempfile
from pathlib import Path

from common import NESTCUT, cut, fastest, geometric_mean, job_words


def spaced(name: str) -> list[str]:
    words = job_words(name)
    words[words.index("--gap") + 1] = "6"
    return words


def nested_sheet(path: Path, contours: int) -> Path:
    """Plates of four holes each, jittered on a grid."""
    rng, columns = random.Random(1), round((contours / 5) ** 0.5)
    text = ["0\nSECTION\n2\nENTITIES"]
    for i in range(contours // 5):
        x, y = 20 + 80 * (i % columns) + rng.uniform(-5, 5), 20 + 60 * (i // columns) + rng.uniform(-5, 5)
        text += ["0\nLWPOLYLINE\n70\n1"] + [f"10\n{x + dx}\n20\n{y + dy}" for dx, dy in [(0, 0), (60, 0), (60, 40), (0, 40)]]
        text += [f"0\nCIRCLE\n10\n{x + dx}\n20\n{y + dy}\n40\n4" for dx in (10, 50) for dy in (10, 30)]
    path.write_text("\n".join(text + ["0\nENDSEC\n0\nEOF\n"]))
    return path


print("| Job with a 6 mm gap | Ours, mm | Nearest neighbour, mm | Ratio |\n|---|---|---|---|")
ratios = []
for name in ("laser-mixed", "tiles", "plasma-spaced", "rings", "production"):
    sheets = cut(*spaced(name), "--generations", 1)[0]["sheets"]
    ours, nearest = (sum(sheet[key] for sheet in sheets) for key in ("straight_idle_length", "nearest_neighbour_idle_length"))
    ratios.append(ours / nearest)
    print(f"| {name} | {ours:.0f} | {nearest:.0f} | {ratios[-1]:.3f} |", flush=True)
print(f"\nGeometric mean {geometric_mean(ratios):.3f}")

with tempfile.TemporaryDirectory() as folder:
    small, large = (fastest(NESTCUT, "cut", nested_sheet(Path(folder, "sheet.dxf"), count), "--as-drawn") for count in (500, 5000))
print(f"--as-drawn, whole run: 500 contours {small:.2f} s, 5,000 contours {large:.2f} s, {large / small:.1f} times as long")
