/** Files that scripts/embed.ts turns into modules. */
declare module "*.wesl" {
  const shader: import("./runtime/job.js").Shader;
  export default shader;
}

declare module "*?all-shaders" {
  const code: Record<string, string>;
  export default code;
}

declare module "*?code-hash" {
  const hash: string;
  export default hash;
}

declare module "*?worker-source" {
  const source: string;
  export default source;
}

/** The files in src/cli/commands, without their ending. Set by the build. */
declare const COMMAND_FILES: string[];
