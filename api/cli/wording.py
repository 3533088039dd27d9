"""Results in words."""

import json
from collections.abc import Sequence
from typing import Any

from muniment.api.cli.terminal import table
from muniment.ingest.previews import Judgement
from muniment.ingest.summary import Cause, Summary

_SHOWN_CAUSES = 5
FLAGS = {
    "data-provider-required": "--data-provider",
    "provider-required": "--provider",
    "rights-required": "--rights",
    "type-required": "--type",
    "language-of-text": "--language",
}


def records(count: int) -> str:
    return f"{count:,} record{'' if count == 1 else 's'}"


def summary(run: Summary) -> str:
    published = run.created + run.updated + run.unchanged
    ending = "" if run.complete else ", not complete"
    lines = [
        f"{run.dataset}: {records(run.read)} read in {run.seconds:.1f} s{ending}",
        f"  {run.created:,} created, {run.updated:,} updated, {run.unchanged:,} unchanged, "
        f"{run.held_back:,} held back, {run.failed:,} failed",
        f"  {run.valid:,} valid, {published - run.valid:,} published though not valid; "
        f"{run.deleted:,} deleted",
    ]
    if run.filtered:
        lines.append(f"  {run.filtered:,} more left out by the filter, or as duplicates")
    if run.findings:
        lines += ["  Commonest findings:", *_causes(run.findings[:_SHOWN_CAUSES], indent="    ")]
        if flags := [FLAGS[cause.rule] for cause in run.findings if cause.rule in FLAGS]:
            lines.append(f"  Gaps can be filled with {', '.join(flags)}.")
        if published or run.held_back:
            lines.append(f"  Details: muniment report {run.dataset}")
    return "\n".join(lines)


def judgement(found: Judgement) -> str:
    place = "" if found.place == found.id else f" ({found.place})"
    lines = [f"{'valid' if found.valid else 'INVALID'}: {found.id}{place}"]
    lines += [
        f"  {finding.severity} [{finding.rule}] {finding.message}" for finding in found.findings
    ]
    content = "unmeasured" if found.content_tier is None else found.content_tier
    patterns = f"; patterns {', '.join(found.patterns)}" if found.patterns else ""
    lines.append(
        f"  metadata tier {found.metadata_tier} ({found.enriched_metadata_tier} with our links), "
        f"content tier {content}{patterns}"
    )
    return "\n".join(lines)


def status(state: dict[str, Any]) -> str:
    lines = [f"Data: {state['data']}", f"Base URL: {state['base_url']}"]
    if "store" in state:
        lines += filter(None, [f"Store: {state['store']}", state["store_fault"]])
    if replica := state.get("replica"):
        lines += _replica(replica)
    if state["pending_changes"]:
        lines.append(f"The graph is {state['pending_changes']:,} changes behind the journal.")
    if not state["datasets"]:
        advice = "" if replica else " Add one: muniment ingest SOURCE --dataset NAME"
        return "\n".join([*lines, f"No datasets.{advice}"])
    counts = ("records", "valid", "held_back", "failed", "deleted")
    rows = [
        [
            found["name"],
            *(f"{found[key]:,}" for key in counts),
            "on the primary" if replica else _last_run(found["last_run"]),
        ]
        for found in state["datasets"]
    ]
    heading = ["dataset", *(key.replace("_", " ") for key in counts), "last run"]
    return "\n".join([*lines, "", table(heading, rows)])


def _replica(told: dict[str, Any]) -> list[str]:
    lag, behind = told["lag_seconds"], told["changes_behind"]
    step = "not yet in step" if lag is None else f"last in step {lag:,.0f} s ago"
    step += f", {behind:,} changes behind" if behind else ""
    lines = [f"Read replica of {told['primary']}: {step}."]
    if told["other_settings"]:
        lines.append(f"These settings are not the primary's: {', '.join(told['other_settings'])}.")
    return [*lines, told["problem"]] if told["problem"] else lines


def solutions(body: bytes) -> str:
    """A table, from results in SPARQL's JSON form."""
    results = json.loads(body)
    if "boolean" in results:
        return json.dumps(results["boolean"])
    names = results["head"]["vars"]
    rows = [
        [str(row[name]["value"]) if name in row else "" for name in names]
        for row in results["results"]["bindings"]
    ]
    return table(names, rows)


def _causes(causes: Sequence[Cause], indent: str) -> list[str]:
    return [
        f"{indent}{cause.records:,} × {cause.severity} [{cause.rule}] {cause.message}"
        for cause in causes
    ]


def _last_run(run: dict[str, Any] | None) -> str:
    if run is None:
        return "never"
    ending = "complete" if run["complete"] else "not complete" if "read" in run else "unfinished"
    return f"{run['started']}, {ending}"
