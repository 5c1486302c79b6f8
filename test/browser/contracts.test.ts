import { expect, it } from "vitest";
import { inPage, openPage, serve } from "../support/browser.js";
import { CONTRACTS } from "../support/contracts.js";

it.each(["cpu", "gpu"])(
  "the four kernels keep their contracts on Chromium's %s",
  async (backend) => {
    const { page, errors } = await openPage(await serve("."));
    for (const name of Object.keys(CONTRACTS)) {
      const { run, found, expected, tolerance } = await inPage(
        page,
        `const { CONTRACTS } = await import("/test/support/contracts.js");
       const library = { core: await import("/dist/core.js"), elastic: await import("/dist/elastic.js") };
       return CONTRACTS[input.name](library, { backend: input.backend });`,
        { name, backend },
      );
      expect(run.backend).toBe(backend);
      expect(found, name).toBeNear(expected, { abs: tolerance });
    }
    expect(errors).toEqual([]);
  },
);
