"""Upload a file through the API."""

from support.media_files import picture
from support.records import CC_BY


def upload_form(data=None, name="harbour.jpg", **fields):
    """httpx's arguments. The file is a small JPEG unless `data` is given."""
    said = {"title": "Harbour at dusk", "rights": CC_BY} | fields
    content = picture(60, 40) if data is None else data
    return {"url": "/api/uploads", "data": said, "files": {"file": (name, content)}}


def upload(client, account, data=None, **fields):
    answer = client.post(**upload_form(data, **fields), headers=account.headers)
    assert answer.status_code == 201, answer.text
    return answer.json()
