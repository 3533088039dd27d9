import io
import json
import sqlite3
from contextlib import closing
from itertools import repeat

import httpx
import pytest
from PIL import Image

from muniment import Muniment
from muniment.ingest.media import run
from muniment.kg.errors import StorageError
from muniment.kg.media import Measurements
from muniment.kg.settings import MB
from support import media_files as files
from support.records import edm, link, resource, text
from support.serving import serving
from support.web_server import Answer, WebServer

PICTURE = files.picture(1200, 900)


class Museum:
    """A site with one record, whose links are given as paths."""

    def __init__(self, muniment):
        self.muniment = muniment
        self.answers = {"/a.jpg": Answer(PICTURE, headers={"Content-Type": "text/plain"})}
        self.server = WebServer(self._respond)
        self.origin = self.server.origin

    def _respond(self, asked):
        answer = self.answers.get(asked.path, Answer(status=404))
        return answer(asked) if callable(answer) else answer

    def record(self, rest="", **links):
        said = "".join(
            link(f"edm:{name}", self.origin + path)
            for name, paths in links.items()
            for path in paths.split()
        )
        return edm(aggregation=said, rest=rest, without="edm:isShownAt edm:isShownBy")

    def ingest(self, dataset="art", rest="", **links):
        self.answers["/record.xml"] = Answer(self.record(rest, **links).encode())
        assert self.muniment.ingest(f"{self.origin}/record.xml", dataset, full=True).complete
        self.server.requests.clear()

    def asked(self):
        return [asked.path for asked in self.server.requests]

    def said(self, path):
        """What the graph says of a web resource, by the local name of each property."""
        found = {}
        for name, value in self.muniment.query(f"SELECT ?p ?o {{ <{self.origin}{path}> ?p ?o }}"):
            found.setdefault(name.replace("#", "/").rpartition("/")[2], []).append(str(value))
        return {name: " ".join(sorted(values)) for name, values in found.items()}


@pytest.fixture
def museum(muniment):
    site = Museum(muniment)
    with site.server:
        yield site


def previews(muniment):
    query = "SELECT ?o { ?s <http://www.europeana.eu/schemas/edm/preview> ?o }"
    return [str(row[0]) for row in muniment.query(query)]


def test_measurements_reach_the_graph_and_lift_the_content_tier(museum, muniment, settings):
    museum.answers["/b.pdf"] = Answer(files.text_pdf())
    museum.ingest(isShownBy="/a.jpg", hasView="/b.pdf")
    assert not (settings.data / "media").exists()
    result = muniment.analyse_media("art")
    assert (result["complete"], result["measured"], result["updated"]) == (True, 2, 1)
    assert museum.said("/a.jpg") == {
        "type": "http://www.europeana.eu/schemas/edm/WebResource",
        "hasMimeType": "image/jpeg",
        "fileByteSize": str(len(PICTURE)),
        "width": "1200",
        "height": "900",
        "orientation": "landscape",
        "hasColorSpace": "sRGB",
        "componentColor": "ff0000",  # as rdflib writes it
    }
    assert "FullTextResource" in museum.said("/b.pdf")["type"]
    assert muniment.query("ASK { ?s ?p <http://www.europeana.eu/schemas/epf/contentTier4> }")
    assert muniment.check() == []


def test_the_preview_is_served_and_can_be_cached(museum, muniment, settings):
    museum.answers["/small.png"] = Answer(files.picture(500, 1000, format="PNG"))
    museum.ingest(isShownBy="/a.jpg", object="/small.png")
    muniment.analyse_media("art")
    (preview,) = previews(muniment)
    with serving(settings, keep_base_url=True) as origin:
        url = preview.replace(settings.base_url, origin)
        reply = httpx.get(url)
        assert Image.open(io.BytesIO(reply.content)).size == (200, 400)
        assert reply.headers["content-type"] == "image/jpeg"
        assert reply.headers["x-content-type-options"] == "nosniff"
        assert httpx.get(url, headers={"If-None-Match": reply.headers["etag"]}).status_code == 304
        assert httpx.get(f"{origin}/thumbnail/{'0' * 32}.jpg").status_code == 404


def test_what_the_provider_states_is_neither_doubled_nor_contradicted(museum, muniment):
    stated = text("ebucore:hasMimeType", "image/tiff"), text("ebucore:width", 10)
    rest = resource("edm:WebResource", f"{museum.origin}/a.jpg", *stated)
    museum.ingest(rest=rest, isShownBy="/a.jpg")
    muniment.analyse_media("art")
    said = museum.said("/a.jpg")
    assert (said["hasMimeType"], said["width"], said["hasColorSpace"]) == (
        "image/tiff",
        "10",
        "sRGB",
    )
    assert not {"height", "orientation"} & set(said)


def test_measurements_are_shared_and_outlast_ingest_and_rebuild(museum, muniment):
    museum.ingest(isShownBy="/a.jpg")
    muniment.analyse_media("art")
    museum.ingest(isShownBy="/a.jpg")
    museum.ingest("more", isShownBy="/a.jpg")
    muniment.rebuild()
    assert len(previews(muniment)) == 2
    assert (muniment.analyse_media("more")["checked"], museum.asked()) == (0, [])
    museum.answers["/a.jpg"] = Answer(files.picture(30, 20))
    assert muniment.analyse_media("more", again=True)["updated"] == 2
    assert museum.said("/a.jpg")["width"] == "30"


def test_a_passing_failure_keeps_the_measurement_and_a_lasting_one_ends_it(
    museum, muniment, settings
):
    url = f"{museum.origin}/a.jpg"
    museum.ingest(isShownBy="/a.jpg")
    muniment.analyse_media("art")
    for failure in (Answer(status=503), Answer(PICTURE, cut_at=900)):
        museum.answers["/a.jpg"] = failure
        result = muniment.analyse_media("art", again=True)
        assert (result["complete"], result["postponed"]) == (False, 1)
    assert museum.said("/a.jpg")["width"] == "1200"
    assert Measurements(settings.data).broken([url]) == {}
    del museum.answers["/a.jpg"]
    assert muniment.analyse_media("art")["broken"] == 1
    assert "404" in Measurements(settings.data).broken([url])[url]
    assert (museum.said("/a.jpg"), previews(muniment)) == ({}, [])


def test_a_link_that_never_answers_is_reported_after_three_runs(museum, muniment, settings):
    museum.answers["/a.jpg"] = Answer(status=500)
    museum.ingest(isShownBy="/a.jpg")
    for expected in (0, 0, 1):
        muniment.analyse_media("art")
        assert len(Measurements(settings.data).broken([f"{museum.origin}/a.jpg"])) == expected


def test_a_failing_host_is_left_alone(museum, muniment):
    paths = [f"/{number}" for number in range(40)]
    museum.answers |= dict.fromkeys(paths, Answer(status=503))
    museum.ingest(hasView=" ".join(paths))
    result = muniment.analyse_media("art")
    assert result["unchecked"] > 10
    assert "in a row" in result["notices"][0]


def test_a_run_goes_on_where_a_limit_or_an_interruption_left_it(museum, muniment, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    museum.ingest(isShownBy="/a.jpg", hasView="/gone")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(run, "relink", interrupt)
        muniment.analyse_media("art", limit=1)
    assert muniment.analyse_media("art")["updated"] == 1
    assert museum.asked() == ["/a.jpg", "/gone"]


def test_an_endless_landing_page_is_only_begun(museum, muniment):
    museum.answers["/page"] = Answer(repeat(b"<html>" + b" " * 9000))
    museum.ingest(isShownAt="/page")
    assert muniment.analyse_media("art")["measured"] == 1
    assert museum.said("/page")["hasMimeType"] == "text/html"
    assert "fileByteSize" not in museum.said("/page")


def test_a_file_over_the_cap_tells_what_its_ends_hold(museum, muniment, settings):
    sound = files.sound(70)
    noise = Image.effect_noise((2000, 1500), 99)
    # A compressed TIFF has its directory at the end.
    scan = files.encoded(noise, "TIFF", compression="packbits")

    def in_ranges(asked):
        if "range" not in asked.headers:
            return Answer(iter([scan]))
        span = f"bytes {len(scan) - MB}-{len(scan) - 1}/{len(scan)}"
        return Answer(scan[-MB:], 206, {"Content-Range": span})

    museum.answers |= {"/long.wav": Answer(sound), "/scan.tif": in_ranges}
    museum.ingest(hasView="/long.wav /scan.tif")
    assert Muniment(settings.data, media_max_mb=1).analyse_media("art")["partial"] == 2
    long, large = museum.said("/long.wav"), museum.said("/scan.tif")
    assert (long["fileByteSize"], long["duration"]) == (str(len(sound)), "70000")
    assert (large["fileByteSize"], large["width"]) == (str(len(scan)), "2000")
    assert muniment.analyse_media("art")["measured"] == 2


def test_a_video_gives_its_record_a_preview(museum, muniment):
    museum.answers["/a.avi"] = Answer(files.video(64, 48))
    museum.ingest(isShownBy="/a.avi")
    assert muniment.analyse_media("art")["thumbnails"] == len(previews(muniment)) == 1


def test_a_iiif_size_in_the_record_needs_only_a_thumbnail(museum, muniment):
    full, small = "/iiif/full/max/0/default.jpg", "/iiif/full/400,/0/default.jpg"
    museum.answers[small] = Answer(files.picture(400, 300))
    size = text("ebucore:width", 4000), text("ebucore:height", 3000)
    museum.ingest(rest=resource("edm:WebResource", museum.origin + full, *size), isShownBy=full)
    assert muniment.analyse_media("art")["thumbnails"] == 1
    assert museum.asked() == [small]
    assert "fileByteSize" not in museum.said(full)


def test_a_static_iiif_service_gives_its_size_and_a_ready_made_copy(museum, muniment):
    full = "/iiif/full/full/0/default.jpg"
    sizes = [{"width": width, "height": width * 2} for width in (125, 250, 500)]
    info = {"width": 2000, "height": 4000, "sizes": sizes}
    museum.answers["/iiif/info.json"] = Answer(json.dumps(info).encode())
    museum.answers["/iiif/full/250,/0/default.jpg"] = Answer(files.picture(250, 500))
    museum.ingest(isShownBy=full)
    assert muniment.analyse_media("art")["thumbnails"] == 1
    assert full not in museum.asked()
    assert (museum.said(full)["height"], museum.said(full)["orientation"]) == ("4000", "portrait")


def test_a_detail_of_a_iiif_image_is_its_own_thumbnail(museum, muniment):
    detail, service = "/iiif/0,0,1200,900/full/0/default.jpg", f"{museum.origin}/iiif"
    museum.answers[detail] = Answer(PICTURE)
    stated = text("ebucore:width", 1200), text("ebucore:height", 900)
    rest = resource(
        "edm:WebResource", museum.origin + detail, *stated, link("svcs:has_service", service)
    ) + resource("svcs:Service", service, link("dcterms:conformsTo", "http://iiif.io/api/image"))
    museum.ingest(rest=rest, isShownBy=detail)
    assert muniment.analyse_media("art")["thumbnails"] == 1
    assert museum.asked() == [detail]


def test_a_local_file_cannot_send_us_to_a_private_address(museum, muniment, cli, tmp_path):
    (tmp_path / "record.xml").write_text(museum.record(isShownBy="/a.jpg"))
    muniment.ingest(tmp_path / "record.xml", "local")
    printed = cli.run("media", "local").stdout
    assert "1 not contacted" in printed
    assert "private address" in printed
    assert museum.asked() == []


def test_measurements_of_a_later_format_are_left_alone(settings):
    (settings.data / "media").mkdir(parents=True)
    with closing(sqlite3.connect(settings.data / "media" / "measurements.sqlite")) as db:
        db.execute("PRAGMA user_version = 99")
    with pytest.raises(StorageError, match="Upgrade"):
        Measurements(settings.data).broken([])


@pytest.mark.parametrize("kept", [len(PICTURE) // 2, 30])
def test_a_damaged_image_earns_no_content_tier_until_it_is_replaced(museum, muniment, kept):
    def has_tier(tier):
        in_graph = muniment.query(
            f"ASK {{ ?s ?p <http://www.europeana.eu/schemas/epf/contentTier{tier}> }}"
        )
        return in_graph and muniment.report("art")["tiers"]["content"][str(tier)] == 1

    museum.answers["/a.jpg"] = Answer(PICTURE[:kept])
    museum.ingest(isShownBy="/a.jpg")
    assert muniment.analyse_media("art")["partial"] == 1
    assert has_tier(0)
    assert [found["field"] for found in muniment.report("art")["broken_links"]] == ["edm:isShownBy"]
    museum.answers["/a.jpg"] = Answer(PICTURE)
    muniment.analyse_media("art", again=True)
    assert has_tier(4)
