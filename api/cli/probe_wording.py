"""What a probe found, in words."""

from typing import Any

from muniment.api.cli.terminal import table
from muniment.api.cli.wording import FLAGS, records

_SHOWN_SETS = 15
_SHOWN_CAUSES = 5


def in_words(found: dict[str, Any]) -> str:
    label = f" ({_line(found['label'])})" if found["label"] else ""
    lines = [f"{found['source']}{label}"]
    facts = {
        "Protocol": found["protocol"],
        "Formats": ", ".join(found["formats"]),
        "Size": _size(found) if found["sample"]["records"] or found["size"] is not None else "",
    }
    lines += [f"  {name:<9} {_line(text)}" for name, text in facts.items() if text]
    if not found["members"]:
        lines += _sets(found["sets"])
    lines += _sample(found)
    lines += [f"  Note: {notice}" for notice in found["notices"]]
    if found["error"]:
        lines.append(f"  Error: {found['error']}")
    if found["command"]:
        lines += ["", "To ingest it:", f"  {found['command']}"]
        if flags := [FLAGS[c["rule"]] for c in found["findings"] if c["rule"] in FLAGS]:
            lines.append(f"Gaps can be filled with {', '.join(flags)}.")
    if found["members"]:
        lines += ["", *_members(found["members"])]
    return "\n".join(lines)


def _line(text: str) -> str:
    return " ".join(text.split())


def _size(found: dict[str, Any]) -> str:
    if found["size"] is None:
        return "not stated"
    if found["size_is_exact"]:
        return records(found["size"])
    # A list with further lists in it has only been counted so far.
    has_parts = found["sets"] and not found["prefix"]
    return f"{'at least' if has_parts else 'about'} {records(found['size'])}"


def _sets(sets: list[dict[str, str]]) -> list[str]:
    if not sets:
        return []
    lines = [f"  {'Sets':<9} {len(sets):,}"]
    lines += [
        f"    {_line(one['id'])}  {_line(one['name'])}".rstrip() for one in sets[:_SHOWN_SETS]
    ]
    if len(sets) > _SHOWN_SETS:
        lines.append(f"    and {len(sets) - _SHOWN_SETS:,} more, which --json lists")
    return lines


def _sample(found: dict[str, Any]) -> list[str]:
    sample = found["sample"]
    if not sample["records"]:
        return []
    prefix = f" in {found['prefix']}" if found["prefix"] else ""
    lines = [
        f"  {'Sample':<9} {records(sample['records'])}{prefix}: "
        f"{sample['structured']:,} with structured metadata, {sample['rights']:,} with rights, "
        f"{sample['valid']:,} valid, {sample['unreadable']:,} unreadable"
    ]
    if sample["filtered"]:
        lines[0] += f"; {sample['filtered']:,} more left out by the mapping's filter"
    if found["findings"]:
        lines.append("  Commonest findings:")
    for cause in found["findings"][:_SHOWN_CAUSES]:
        lines.append(
            f"    {cause['records']:,} × {cause['severity']} [{cause['rule']}] {cause['message']}"
        )
    return lines


def _members(members: list[dict[str, Any]]) -> list[str]:
    counts = ("records", "structured", "rights", "valid")
    rows = [
        [member["label"] or member["source"], "failed" if member["error"] else _size(member)]
        + [f"{member['sample'][name]:,}" for name in counts]
        for member in members
    ]
    lines = [table(["Member", "Size", "Sample", "Structured", "Rights", "Valid"], rows), ""]
    for member in members:
        name = _line(member["label"] or member["source"])
        lines += [f"{name}: {member['error']}"] if member["error"] else []
    if commands := [f"  {member['command']}" for member in members if member["command"]]:
        lines += ["To ingest a member:", *commands]
    return lines
