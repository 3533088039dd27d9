"""Link place names to GeoNames. See docs/linking/places.md."""

from muniment.kg.linking.places.lookup import find
from muniment.kg.linking.places.names import KEYS_VERSION, keys
from muniment.kg.linking.places.records import identify, mentions

__all__ = ["KEYS_VERSION", "find", "identify", "keys", "mentions"]
