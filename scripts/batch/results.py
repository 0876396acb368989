"""The CSV file, the Markdown tables and the plots."""

import csv
import re
import statistics
from pathlib import Path

from matplotlib.figure import Figure

from .job import Result

MEASURES = {
    "ate_cm": "ATE (cm)",
    "rpe_cm": "RPE (cm)",
    "loop_precision": "Loop precision",
    "loop_recall": "Loop recall",
    "seconds": "Time (s)",
    "peak_memory_mb": "Memory (MB)",
}
COLUMNS = [
    "dataset",
    "config",
    "status",
    "frames",
    "posed_frames",
    *MEASURES,
    "rpe_deg",
    "cached_stages",
    "error",
    "warnings",
    "verdict",
    "version",
    "folder",
]


def inert(value: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value


def write_csv(results: list[Result], file: Path) -> None:
    with file.open("w", newline="", encoding="utf-8-sig", errors="replace") as stream:
        writer = csv.DictWriter(stream, COLUMNS)
        writer.writeheader()
        writer.writerows({key: inert(value) for key, value in result.items()} for result in results)


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    return re.sub(r"([\\|<>*`\[\]])", r"\\\1", " ".join(str(value).split()))


def table(headings: list[str], rows: list[list[object]]) -> str:
    lines = [map(cell, headings), ["---"] * len(headings), *(map(cell, row) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def means(results: list[Result]) -> list[Result]:
    """One for each config. A measure is averaged over the datasets where every config has it, so that a
    config gains nothing by failing on a hard one; its row counts the failures."""
    by_config: dict[str, list[Result]] = {}
    for result in results:
        by_config.setdefault(result["config"], []).append(result)
    by_dataset = list(zip(*by_config.values(), strict=True))
    rows = []
    for index, (config, own) in enumerate(by_config.items()):
        failed = sum(result["status"] != "ok" for result in own)
        row: Result = {"dataset": "Mean", "config": config, "error": f"{failed} of {len(own)} failed"}
        for key in (*MEASURES, "warnings"):
            if values := [runs[index][key] for runs in by_dataset if all(key in run for run in runs)]:
                row[key] = statistics.fmean(values)
        rows.append(
            row | {key: sum(result.get(key, 0) for result in own) for key in ("frames", "posed_frames")}
        )
    return rows


def markdown(results: list[Result]) -> str:
    several = len({Path(result["folder"]).parent for result in results}) > 1
    rows = [
        [
            result["dataset"],
            result["config"],
            f"{result['posed_frames']} of {result['frames']}" if "frames" in result else "",
            *(result.get(key, "") for key in ("warnings", *MEASURES)),
            result.get("verdict", ""),
            result.get("error", "ok"),
        ]
        for result in results + (means(results) if several else [])
    ]
    versions = sorted({result["version"] for result in results if result.get("version")})
    made_by = f"\n\nMade by reconstruct {', '.join(versions)}." if versions else ""
    return (
        table(
            ["Dataset", "Config", "Frames posed", "Warnings", *MEASURES.values(), "Verdict", "Status"], rows
        )
        + made_by
    )


def ate_and_time(result: Result) -> str:
    if result["status"] != "ok":
        return "failed"
    parts = [
        form.format(result[key])
        for key, form in (("ate_cm", "{:.2f} cm"), ("seconds", "{:.0f} s"))
        if key in result
    ]
    if result["posed_frames"] < result["frames"]:
        parts.append(f"{result['posed_frames']} of {result['frames']} frames")
    if result.get("verdict") in ("doubtful", "poor"):
        parts.append(result["verdict"])
    return ", ".join(parts)


def comparison(results: list[Result], notes: dict[str, str]) -> str:
    """A row for each config, and a column for each dataset."""
    cells: dict[str, list[str]] = {}
    for result in results:
        cells.setdefault(result["config"], []).append(ate_and_time(result))
    rows: list[list[object]] = [[config, *row, notes.get(config, "")] for config, row in cells.items()]
    datasets = [result["dataset"] for result in results if result["config"] == results[0]["config"]]
    return table(["Config", *datasets, "Note"], rows)


def plot(results: list[Result], file: Path) -> None:
    datasets, configs = (
        list(dict.fromkeys(result[key] for result in results)) for key in ("dataset", "config")
    )
    figure = Figure(figsize=(14, 3 + len(datasets) * (0.4 + 0.35 * len(configs))), layout="constrained")
    thickness = 0.8 / len(configs)
    for axes, (key, title) in zip(figure.subplots(2, 3, sharey=True).flat, MEASURES.items(), strict=True):
        for index, config in enumerate(configs):
            shown = [result for result in results if result["config"] == config and key in result]
            rows = [datasets.index(result["dataset"]) - 0.4 + (index + 0.5) * thickness for result in shown]
            label = config.replace("$", r"\$") if key == "seconds" else None
            axes.barh(rows, [result[key] for result in shown], thickness, color=f"C{index % 10}", label=label)
        axes.set_title(title)
        axes.set_yticks(range(len(datasets)), datasets, parse_math=False)
        axes.set_ylim(len(datasets) - 0.5, -0.5)
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(file, dpi=100)


def write_results(results: list[Result], output: Path, notes: dict[str, str] | None = None) -> str:
    """`notes` are by config. Returns the Markdown table."""
    output.mkdir(parents=True, exist_ok=True)
    write_csv(results, output / "results.csv")
    (output / "results.md").write_text(markdown(results) + "\n", errors="replace")
    (output / "comparison.md").write_text(comparison(results, notes or {}) + "\n", errors="replace")
    plot(results, output / "results.png")
    return markdown(results)
