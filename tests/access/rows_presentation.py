from muniment.api.presentation import addresses
from support.access import Row, everyone
from support.records import PICTURE

_RECORD = "/iiif/item/{dataset}/{id}"

ROWS = [
    Row("GET", "/robots.txt", everyone()),
    Row("GET", "/sitemap.xml", everyone()),
    Row("GET", "/sitemap.{dataset}.xml", everyone(), "/sitemap.museum.xml"),
    Row("GET", "/sitemap.{dataset}.{page}.xml", everyone(), "/sitemap.museum.1.xml"),
    Row("GET", "/iiif/", everyone(303)),
    Row("GET", "/iiif/collection", everyone()),
    Row("GET", "/iiif/collection/{dataset}", everyone(), "/iiif/collection/museum"),
    Row("GET", "/iiif/collection/{dataset}/{page}", everyone(), "/iiif/collection/museum/1"),
    Row("GET", _RECORD + "/manifest", everyone(), lambda world: addresses.manifest(world.item)),
    Row("GET", _RECORD + "/{part:path}", everyone(), lambda w: addresses.canvas(w.item, PICTURE)),
    Row("GET", "/iiif/activity", everyone()),
    Row("GET", "/iiif/activity/{page}", everyone(), "/iiif/activity/1"),
]
