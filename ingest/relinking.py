"""Link stored records again, after new authority data, measurements or decisions."""

from muniment.ingest import definitions, pipeline
from muniment.ingest.summary import Summary
from muniment.ingest.upkeep import Wanted
from muniment.kg.settings import Settings


def relink(settings: Settings, dataset: str, wanted: Wanted | None = None) -> Summary:
    """Map again, from stored bytes, what is outdated and the records whose lines are `wanted`.

    Those lines are the record's own and its media's, without its entities'.
    """
    return pipeline.relink(settings, dataset, definitions.load(settings.data, dataset), wanted)
