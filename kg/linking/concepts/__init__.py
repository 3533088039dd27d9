"""Link subjects, types and materials to loaded thesauri. See docs/linking/concepts.md."""

from muniment.kg.linking.concepts.records import KEYS_VERSION, keys, mentions

__all__ = ["KEYS_VERSION", "keys", "mentions"]
