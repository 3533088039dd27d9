"""A loopback site of manifests, lists and pages, which answers conditional requests."""

import hashlib
import json
from collections.abc import Callable

from support.web_server import Answer, WebServer

SITEMAPS = "http://www.sitemaps.org/schemas/sitemap/0.9"
NAMESPACES = (
    'xmlns:rs="http://www.openarchives.org/rs/terms/" xmlns:dcterms="http://purl.org/dc/terms/" '
    'xmlns:iiif="http://iiif.io/api/presentation/2/" '
    'xmlns:image="http://www.google.com/schemas/sitemap-image/1.1" '
    'xmlns:video="http://www.google.com/schemas/sitemap-video/1.1"'
)


class WebSite(WebServer):
    """`site[path] = content`, in which `~/` stands for the site's own origin."""

    def __init__(self):
        super().__init__(self._answer)
        self.pages: dict[str, Answer | Callable | bytes] = {}
        # The path and status of each answer.
        self.log: list[tuple[str, int]] = []
        self.validator = "ETag"
        self._changed: dict[str, str] = {}
        self._clock = 0

    def __setitem__(self, path, content):
        if isinstance(content, dict):
            content = json.dumps(content)
        self.pages[path] = self.filled(content) if isinstance(content, str) else content
        self._clock += 1
        self._changed[path] = f"Mon, 01 Jan {2001 + self._clock % 7000} 00:00:00 GMT"

    def filled(self, text):
        return text.replace("~/", f"{self.origin}/").encode()

    def add_manifests(self, *names, **fields):
        for name in names:
            self[f"/m/{name}"] = manifest(name, **fields)

    def asked(self, prefix="/"):
        """The statuses given under a path since the last call."""
        log, self.log = self.log, []
        return {path: status for path, status in log if path.startswith(prefix)}

    def _answer(self, asked):
        answer = self.pages.get(asked.path, Answer(status=404))
        if callable(answer):
            answer = answer(asked)
        if isinstance(answer, bytes):
            value, condition = self._changed[asked.path], "If-Modified-Since"
            if self.validator == "ETag":
                value, condition = f'"{hashlib.sha1(answer).hexdigest()}"', "If-None-Match"
            same = asked.headers.get(condition) == value
            answer = Answer(status=304) if same else Answer(answer, headers={self.validator: value})
        self.log.append((asked.path, answer.status))
        return answer


def manifest(name, title="", **fields):
    image = {"id": f"~/images/{name}.jpg", "type": "Image", "width": 1200, "height": 900}
    painting = {"type": "Annotation", "motivation": "painting", "body": image}
    return {
        "@context": "http://iiif.io/api/presentation/3/context.json",
        "id": f"~/m/{name}",
        "type": "Manifest",
        "label": {"en": [title or name]},
        "items": [{"type": "Canvas", "items": [{"type": "AnnotationPage", "items": [painting]}]}],
    } | fields


def collection(*paths):
    """Paths under /m/ are manifests, and the others collections."""
    return {
        "@context": "http://iiif.io/api/presentation/3/context.json",
        "type": "Collection",
        "label": {"en": ["Holdings"]},
        "items": [
            {
                "id": f"~{path}",
                "type": "Manifest" if path.startswith("/m/") else "Collection",
                "label": {"none": [path]},
            }
            for path in paths
        ],
    }


def entry(path, lastmod="", more="", tag="url"):
    date = f"<lastmod>{lastmod}</lastmod>" if lastmod else ""
    return f"<{tag}><loc>~{path}</loc>{date}{more}</{tag}>"


def sitemap(*entries, capability="", root="urlset"):
    """An entry is XML or a path."""
    tag = "url" if root == "urlset" else "sitemap"
    body = "".join(e if e.startswith("<") else entry(e, tag=tag) for e in entries)
    about = f'<rs:md capability="{capability}"/>' if capability else ""
    return f'<?xml version="1.0"?>\n<{root} xmlns="{SITEMAPS}" {NAMESPACES}>{about}{body}</{root}>'


def index(*entries, capability=""):
    return sitemap(*entries, capability=capability, root="sitemapindex")


def page(title="", head="", body=""):
    """With a title, it describes a work in schema.org."""
    work = {"@context": "https://schema.org", "@type": "Painting", "name": title}
    script = f'<script type="application/ld+json">{json.dumps(work)}</script>' if title else ""
    return f"<!DOCTYPE html><html><head>{script}{head}</head><body>{body}</body></html>"


def edm(title):
    return f"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
      xmlns:edm="http://www.europeana.eu/schemas/edm/" xmlns:dc="http://purl.org/dc/elements/1.1/">
      <edm:ProvidedCHO rdf:about="#work"><dc:title>{title}</dc:title></edm:ProvidedCHO></rdf:RDF>"""
