"""IIIF Presentation 1, 2 and 3, read as plain JSON. The format itself is in `manifest`."""

from muniment.ingest.formats.iiif.record_links import see_also
from muniment.ingest.formats.iiif.resources import id_of, kind_of, label_of

__all__ = ["id_of", "kind_of", "label_of", "see_also"]
