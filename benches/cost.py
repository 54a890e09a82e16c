"""The cost of `--objective cost` over that of `--objective length`, with the same router, time and prices.
Then the plasma job's machine time with chains and skipped probes, over that with neither.

    cost.py [SECONDS]      default: 4
"""
import sys

from common import JOBS, PAPER, cut, geometric_mean, instance, job_words

seconds = sys.argv[1] if len(sys.argv) > 1 else "4"
# 3 mm steel: on the fibre preset's speeds, or on the plasma preset's for the jobs with a plasma kerf.
LASER = ["--preset", "fibre", "--material-price", 30, "--machine-price", 90, "--pierce-price", 0.002]
PLASMA = ["--preset", "plasma-45", "--lift-time", 4, "--probe-time", 3, "--material-price", 30, "--machine-price", 60, "--pierce-price", 0.02]
cases = {name: job_words(name) + (PLASMA if job["flags"]["kerf"] > 1 else LASER) for name, job in JOBS.items()}
cases |= {name: [instance("paper", name), *LASER] for name in PAPER}

print("| Job | Cost objective | Length objective | Ratio |\n|---|---|---|---|")
ratios = {}
for name, words in cases.items():
    cost, length = (geometric_mean([cut(*words, "--objective", objective, "--time", seconds, "--seed", seed)[0]["cost"]["total"] for seed in (1, 2, 3)])
                    for objective in ("cost", "length"))
    ratios[name] = cost / length
    print(f"| {name} | {cost:.3f} | {length:.3f} | {cost / length:.3f} |", flush=True)
print(f"\nGeometric mean {geometric_mean(list(ratios.values())):.3f}, worst {max(ratios.values()):.3f}; "
      f"the acceptance jobs alone {geometric_mean([ratios[name] for name in JOBS]):.3f}")

print("\n| plasma-spaced | Machine time, s | Ratio |\n|---|---|---|")
times = {}
for flags in ("", "--chain 6", "--skip-probe 150", "--chain 6 --skip-probe 150"):
    times[flags] = geometric_mean([cut(*cases["plasma-spaced"], *flags.split(), "--time", seconds, "--seed", seed)[0]["seconds"] for seed in (1, 2, 3)])
    print(f"| {f'`{flags}`' if flags else 'Neither'} | {times[flags]:.0f} | {times[flags] / times['']:.3f} |", flush=True)
