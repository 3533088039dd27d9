"""MARC records from lines such as "001 17" and "245 10$aTitle"."""

from xml.sax.saxutils import escape


def iso2709(*fields, kind="nam", flag="a", encoding="utf-8"):
    directory = body = b""
    for field in fields:
        content = field[4:].replace("$", "\x1f").replace("\x1b\x1f", "\x1b$").encode(encoding)
        directory += f"{field[:3]}{len(content) + 1:04}{len(body):05}".encode()
        body += content + b"\x1e"
    base = 25 + len(directory)
    leader = f"{base + len(body) + 1:05}{kind} {flag}22{base:05}   4500"
    return leader.encode() + directory + b"\x1e" + body + b"\x1d"


def marcxml(*fields, kind="nam", namespace="http://www.loc.gov/MARC21/slim"):
    xml = f'<record xmlns="{namespace}"><leader>00000{kind} a2200000   4500</leader>'
    for field in fields:
        head, *parts = escape(field[4:]).split("$")
        if parts:
            xml += f'<datafield tag="{field[:3]}" ind1="{head[0]}" ind2="{head[1]}">'
            xml += "".join(f'<subfield code="{part[0]}">{part[1:]}</subfield>' for part in parts)
            xml += "</datafield>"
        else:
            xml += f'<controlfield tag="{field[:3]}">{head}</controlfield>'
    return xml + "</record>"
