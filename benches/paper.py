"""Our results beside the paper's, as the reference checker measures them from the G-code."""
from common import NESTCUT, PAPER, checked, fastest, geometric_mean, instance

PAPER_SECONDS = 979.8


def measure(name: str, objective: str, *flags: str) -> dict:
    return checked(instance("paper", name), "--objective", objective, "--time", 10, *flags)["sheets"][0]


print("| Instance | Length | Paper's | Circuit | Paper's | Balanced | Paper's |\n|---|---|---|---|---|---|---|")
ratios = []
for name, (length, circuit, pair) in PAPER.items():
    tight, quick, both = (measure(name, objective) for objective in ("length", "path", "balanced"))
    ratios.append(quick["circuit"] / circuit)
    print(f"| {name} | {tight['length']:.3f} | {length:.3f} | {quick['circuit']:.3f} | {circuit:.3f} "
          f"| {both['length']:.2f}, {both['circuit']:.1f} | {pair[0]:.2f}, {pair[1]:.1f} |", flush=True)
print(f"\nCircuit over the paper's, geometric mean: {geometric_mean(ratios):.3f}")

by_time = [measure(name, "path", "--route-cost", "time")["circuit"] / best[1] for name, best in PAPER.items()]
print(f"With --route-cost time, as drawings have it by default: {geometric_mean(by_time):.3f}")

search = [NESTCUT, "cut", instance("paper", "jakobs1"), "--search", "paper", "--objective", "length"]
seconds = fastest(*search)
print(f"--search paper on jakobs1: {seconds:.2f} s, 1/{PAPER_SECONDS / seconds:.0f} of the paper's {PAPER_SECONDS} s")
one, two = (fastest(*search, "--generations", 80, "--threads", threads) for threads in (1, 2))
print(f"80 generations: {one:.2f} s on one thread, {two:.2f} s on two, {one / two:.2f} times as fast")
