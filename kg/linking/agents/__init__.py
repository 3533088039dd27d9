"""People and organisations."""

from muniment.kg.linking.agents.candidates import KEYS_VERSION, keys
from muniment.kg.linking.agents.linker import identify, mentions

__all__ = ["KEYS_VERSION", "identify", "keys", "mentions"]
