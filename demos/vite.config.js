import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const root = fileURLToPath(new URL(".", import.meta.url));
const pages = readdirSync(root).filter((file) => file.endsWith(".html"));

// The pages import the built package by its name, as any project would.
export default defineConfig({
  root,
  base: "./",
  worker: { format: "es" },
  build: {
    target: "es2022",
    rollupOptions: { input: pages.map((page) => root + page) },
    chunkSizeWarningLimit: 1500,
  },
});
