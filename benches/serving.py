"""Viewer tiles and scaled pages, beside nginx on static files and IIPImage behind nginx."""

import io
import os
import random
import re
import socket
import statistics
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from common import PYRAMID, RECTO, make_book, require_alike, run, table
from PIL import Image

IIPSRV = os.environ.get("IIPSRV", "/usr/lib/iipimage-server/iipsrv.fcgi")
ROUNDS, SECONDS, CONNECTIONS, TILE = 5, 4, 16, 512

NGINX = """
daemon off; worker_processes 2; pid {work}/nginx.pid; error_log stderr;
events {{}}
http {{
  access_log off; sendfile on; tcp_nopush on; keepalive_requests 1000000; default_type image/jpeg;
  client_body_temp_path {work}/t; fastcgi_temp_path {work}/t; proxy_temp_path {work}/t;
  uwsgi_temp_path {work}/t; scgi_temp_path {work}/t;
  upstream iip {{ server 127.0.0.1:{first}; server 127.0.0.1:{second}; }}
  server {{
    listen 127.0.0.1:{port};
    location /static/ {{ root {work}; gzip_static on; }}
    location /iip/ {{
      fastcgi_pass iip; fastcgi_buffers 64 64k; add_header X-Software $upstream_http_server;
      fastcgi_param REQUEST_METHOD GET; fastcgi_param REQUEST_URI $request_uri;
      fastcgi_param QUERY_STRING IIIF=$uri;
    }}
  }}
}}
"""
# Asks for the paths in a file, in turn.
LUA = """
local requests, at = {}, 0
function init(arguments)
  wrk.headers["Accept-Encoding"] = "gzip"
  for path in io.lines(arguments[1]) do requests[#requests + 1] = wrk.format("GET", path) end
end
function request()
  at = at % #requests + 1
  return requests[at]
end
"""


@dataclass
class Ask:
    page: Path
    box: tuple[int, int, int, int]
    size: tuple[int, int]

    def path(self, prefix: str) -> str:
        x, y, right, bottom = self.box
        region = f"{x},{y},{right - x},{bottom - y}"
        return f"{prefix}{self.page.stem}/{region}/{self.size[0]},{self.size[1]}/0/default.jpg"


def measure(work: Path) -> None:
    work.chmod(0o755)
    pages = make_book(work / "book")
    run(RECTO, "pack", work / "book", "--out", work / "packages")
    (work / "iip").mkdir()
    for page in pages:
        run("vips", "tiffsave", page, work / "iip" / page.stem, *PYRAMID.split())
    width, height = Image.open(pages[0]).size
    works = {"Viewer tiles": [ask for page in pages for ask in tiles(page, width, height)]}
    for name, side in [
        ("Thumbnails, 200 wide", 200),
        ("Pages, 1200 wide", 1200),
        ("Full size", width),
    ]:
        works[name] = [
            Ask(page, (0, 0, width, height), (side, round(side * height / width))) for page in pages
        ]
    rows = []
    with servers(work) as (recto, nginx):
        peers = {
            "Recto": (recto, "/iiif/book~"),
            "nginx": (nginx, "/static/"),
            "IIPImage": (nginx, "/iip/"),
        }
        for name, asks in works.items():
            check(work, asks, peers)
            random.Random(1).shuffle(asks)
            rounds = [
                [
                    rate(work, url, [ask.path(prefix) for ask in asks])
                    for url, prefix in peers.values()
                ]
                for _ in range(ROUNDS)
            ]
            rates = [f"{statistics.median(column):,.0f}" for column in zip(*rounds, strict=True)]
            ratios = [
                f"{statistics.median(one[0] / one[peer] for one in rounds):.2f}" for peer in (1, 2)
            ]
            rows.append([f"{name} ({len(asks)} different)", *rates, *ratios])
        version = fetch(nginx + works["Viewer tiles"][0].path("/iip/"))[1]
    table(
        ["Answers a second", "Recto", "nginx", version, "Recto / nginx", "Recto / IIPImage"], rows
    )


def tiles(page: Path, width: int, height: int) -> Iterator[Ask]:
    """Every tile that a viewer derives from info.json."""
    scale = 1
    while scale == 1 or max(width, height) > TILE * scale / 2:
        for y in range(0, height, TILE * scale):
            for x in range(0, width, TILE * scale):
                right, bottom = min(x + TILE * scale, width), min(y + TILE * scale, height)
                yield Ask(
                    page, (x, y, right, bottom), (-((x - right) // scale), -((y - bottom) // scale))
                )
        scale *= 2


def check(work: Path, asks: list[Ask], peers: dict[str, tuple[str, str]]) -> None:
    """Compares every answer with the master, and gives nginx Recto's answers as files."""
    master, opened = Image.Image(), None
    for ask in asks:
        if opened != ask.page:
            master, opened = Image.open(ask.page), ask.page
        expected = master.resize(ask.size, Image.Resampling.BOX, ask.box)
        for name, (url, prefix) in peers.items():
            body = fetch(url + ask.path(prefix))[0]
            require_alike(Image.open(io.BytesIO(body)), expected, f"{name}'s {ask.path(prefix)}")
            if name == "Recto":
                file = work / ask.path("static/")
                file.parent.mkdir(parents=True)
                file.write_bytes(body)


def rate(work: Path, url: str, paths: list[str]) -> float:
    (work / "paths").write_text("\n".join(paths))
    (work / "load.lua").write_text(LUA)
    load = ["-t", "1", "-c", str(CONNECTIONS), "-d", f"{SECONDS}s", "--timeout", "30s"]
    report = run("wrk", *load, "-s", work / "load.lua", url, "--", work / "paths")
    found = re.search(r"Requests/sec:\s*([\d.]+)", report)
    if not found or "Non-2xx" in report or "Socket errors" in report:
        raise SystemExit(report)
    # What is still in work would slow the next peer.
    time.sleep(0.5)
    return float(found[1])


def fetch(url: str) -> tuple[bytes, str]:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as response:
        return response.read(), response.headers["X-Software"] or ""


@contextmanager
def servers(work: Path) -> Iterator[tuple[str, str]]:
    """Recto and nginx, with two IIPImage processes behind nginx."""
    recto, port, first, second = ports = [free_port() for _ in range(4)]
    (work / "nginx.conf").write_text(NGINX.format(work=work, port=port, first=first, second=second))
    settings = {"FILESYSTEM_PREFIX": str(work), "JPEG_QUALITY": "85", "VERBOSITY": "0"}
    # No limit on sizes, and no decoded tiles kept from one request to the next.
    settings |= {"MAX_CVT": "-1", "MAX_IMAGE_CACHE_SIZE": os.environ.get("IIP_CACHE", "0")}
    commands: list[list[str | Path]] = [
        [RECTO, "serve", work / "packages", "--listen", str(recto), "--cache", work / "cache"],
        ["nginx", "-e", "stderr", "-c", work / "nginx.conf"],
        [IIPSRV, "--bind", f"127.0.0.1:{first}"],
        [IIPSRV, "--bind", f"127.0.0.1:{second}"],
    ]
    with ExitStack() as stack:
        for command, own in zip(commands, ports, strict=True):
            process = stack.enter_context(
                subprocess.Popen(command, env=os.environ | settings, stdout=subprocess.DEVNULL)
            )
            stack.callback(process.terminate)
            wait_for(own)
        yield f"http://127.0.0.1:{recto}", f"http://127.0.0.1:{port}"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def wait_for(port: int) -> None:
    for _ in range(100):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise SystemExit(f"Nothing listens on port {port}")
