import csv
import hashlib
import logging
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from logging.handlers import BufferingHandler

import pooch
import pytest

from cecx.data.registry import Entry, MissingDataError, entries
from cecx.errors import RunError

CONTENT = b"1 2\n3 5\n"


@pytest.fixture
def served(tmp_path, monkeypatch):
    """Make entries for the files of a server on loopback, with an empty cache."""
    monkeypatch.setenv("CECX_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    (tmp_path / "good").write_bytes(CONTENT)
    (tmp_path / "altered").write_bytes(b"0 0\n")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path))
    threading.Thread(target=server.serve_forever, daemon=True).start()

    def entry(name):
        source = {
            "url": f"http://127.0.0.1:{server.server_port}/{name}",
            "sha256": hashlib.sha256(CONTENT).hexdigest(),
        }
        return Entry("tiny", {"points": "sets/tiny.txt", "files": {"sets/tiny.txt": source}})

    yield entry
    server.shutdown()
    server.server_close()


def test_a_fetched_set_loads_and_a_damaged_copy_is_fetched_again(served, tmp_path):
    with pytest.raises(MissingDataError, match="cecx data fetch tiny"):
        served("good").load()
    served("good").fetch()
    (tmp_path / "cache/sets/tiny.txt").write_text("9 9")
    assert not served("good").is_present()
    served("good").fetch()
    assert served("good").load().points.tolist() == [[1, 2], [3, 5]]


@pytest.mark.parametrize(("name", "cause"), [("altered", "checksum"), ("gone", "Cannot fetch")])
def test_a_bad_download_is_not_kept(name, cause, served, tmp_path):
    with pytest.raises(RunError, match=cause):
        served(name).fetch()
    assert not list((tmp_path / "cache/sets").iterdir())


def test_a_download_is_quiet_and_leaves_poochs_logger_as_it_was(served, monkeypatch):
    logger, said = pooch.get_logger(), BufferingHandler(100)
    monkeypatch.setattr(logger, "handlers", [said])
    monkeypatch.setattr(logger, "level", logging.DEBUG)
    with pytest.raises(RunError):
        served("gone").fetch()
    served("good").fetch()
    assert (logger.level, logger.handlers, said.buffer) == (logging.DEBUG, [said], [])


def test_the_registry_agrees_with_the_list_of_sources(public_data):
    listed = {}
    for folder in ("", "measured/"):
        with public_data(f"{folder}SOURCES.csv").open() as file:
            listed |= {
                folder + row["file"]: {"url": row["url"], "sha256": row["sha256"]}
                for row in csv.DictReader(file)
            }
    assert {
        name: source
        for entry in entries().values()
        for name, source in entry.files.items()
        if "url" in source
    } == listed


def test_a_set_without_an_address_says_how_it_is_made(served):
    entry = Entry("made", {"making": "Merge the masks.", "files": {"a.png": {"sha256": "0"}}})
    for attempt in (entry.fetch, lambda: entry.path("a.png")):
        with pytest.raises((RunError, MissingDataError), match="Merge the masks"):
            attempt()
