// Another origin, which serves the viewers in target/viewers and a blank page that loads one.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { after } from "node:test";

const TYPES = { js: "text/javascript", css: "text/css", json: "application/json" };

const server = createServer(async (request, response) => {
  const { pathname, searchParams } = new URL(request.url, "http://localhost");
  const tag = (file) =>
    file.endsWith(".css")
      ? `<link rel="stylesheet" href="${file}">`
      : `<script src="${file}"></script>`;
  const page = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
    ${searchParams.getAll("load").map(tag).join("")}
    <body style="margin:0"><div id="viewer" class="uv" style="width:100vw;height:100vh"></div>`;
  const file = new URL(`../../../target/viewers${pathname}`, import.meta.url);
  const body = pathname === "/" ? page : await readFile(file).catch(() => undefined);
  response.writeHead(body ? 200 : 404, {
    "content-type": TYPES[pathname.split(".").at(-1)] ?? "text/html",
  });
  response.end(body);
});
await new Promise((ready) => server.listen(0, "127.0.0.1", ready));
after(() => server.close());

export const pageWith = (...files) =>
  `http://127.0.0.1:${server.address().port}/?${files.map((file) => `load=/${file}`).join("&")}`;
