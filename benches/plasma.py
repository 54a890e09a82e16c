"""What cutting part by part costs and what chains save, and how many pierces land on a part's edge."""

from common import ROOT, checked, cut, job_words

SEEDS = range(1, 6)


def order_and_chains() -> None:
    print("| Flags | Cut | Rapids | Pierces | On an edge | Parts interrupted |\n|---|---|---|---|---|---|")
    for flags in ["--sequence shortest", "--sequence parts", "--sequence parts --chain 6"]:
        [sheet] = checked("plasma-spaced", "--time", 10, *flags.split())["sheets"]
        figures = [sheet[key] for key in ("cut", "idle", "pierces", "pierces_on_part_edge", "parts_interrupted")]
        print(f"| `{flags}` | " + " | ".join(f"{figure:.0f}" for figure in figures) + " |", flush=True)


def edge_pierces() -> None:
    print("\n| Job | Pierces | On an edge, for each seed |\n|---|---|---|")
    for name in ["laser-mixed", "plasma-common-line"]:
        sheets = [checked(name, "--time", 10, "--seed", seed)["sheets"][0] for seed in SEEDS]
        print_row(name, sheets)
    # The reference checker knows no tabs, so this is the report's own count.
    print_row("job.toml --tabs 2", [cut(ROOT / "samples/job.toml", "--tabs", 2, "--seed", seed)[0] for seed in SEEDS])
    print_row("plasma-common-line, for plasma", [plasma_common_line(seed) for seed in SEEDS])


def plasma_common_line(seed: int) -> dict:
    return cut(*job_words("plasma-common-line"), "--post", "grbl-plasma", "--time", 10, "--seed", seed)[0]


def print_row(name: str, runs: list[dict]) -> None:
    pierces = [run["pierces"] for run in runs]
    on_edge = ", ".join(str(run["pierces_on_part_edge"]) for run in runs)
    print(f"| {name} | {min(pierces)} to {max(pierces)} | {on_edge} |", flush=True)


if __name__ == "__main__":
    order_and_chains()
    edge_pierces()
