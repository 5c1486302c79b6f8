import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join, normalize } from "node:path";
import puppeteer from "puppeteer-core";
import { onTestFinished } from "vitest";

const TYPES = {
  ".js": "text/javascript",
  ".html": "text/html",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((name) =>
      join(folder, name),
    ),
  );
  const found = process.env.CHROME_PATH ?? onPath.find(existsSync);
  if (!found) throw new Error("Install Chromium, or set CHROME_PATH.");
  return found;
}

/** Serves a folder on loopback until the test ends; `/` is a blank page. */
export async function serve(folder, headers = {}) {
  const server = createServer((request, response) => {
    const path = normalize(new URL(request.url, "http://localhost").pathname);
    const file = join(folder, path.endsWith("/") ? `${path}index.html` : path);
    const isBlank = !existsSync(file) && ["/", "/favicon.ico"].includes(path);
    response.writeHead(isBlank || existsSync(file) ? 200 : 404, {
      "content-type": TYPES[extname(file)] ?? "application/octet-stream",
      ...headers,
    });
    response.end(existsSync(file) ? readFileSync(file) : "<!doctype html>");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** A page in headless Chromium, and the errors that it logs. */
export async function openPage(url, { webgpu = true } = {}) {
  const browser = await puppeteer.launch({
    executablePath: findChromium(),
    args: [
      "--disable-quic",
      "--disable-component-update",
      ...(webgpu ? ["--enable-unsafe-webgpu"] : ["--disable-gpu"]),
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on(
    "console",
    (message) => message.type() === "error" && errors.push(message.text()),
  );
  await page.goto(url);
  return { page, errors };
}

/** Runs the body of an async function in the page. Text, so that Vite leaves `import()` alone. */
export function inPage(page, body, input = null) {
  return page.evaluate(
    `(async (input) => { ${body} })(${JSON.stringify(input)})`,
  );
}
