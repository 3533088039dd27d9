"""The OAI-PMH provider is open to everyone, by either method."""

from support.access import Row, everyone

LIST = {"verb": "ListRecords", "metadataPrefix": "oai_dc"}
ROWS = [
    Row("GET", "/oai", everyone(), {"url": "/oai", "params": LIST}),
    Row("POST", "/oai", everyone(), {"url": "/oai", "data": LIST}),
]
