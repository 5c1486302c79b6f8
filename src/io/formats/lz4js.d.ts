/** @types/lz4js leaves this file of the package out. */
declare module "lz4js/xxh32.js" {
  export function hash(
    seed: number,
    bytes: Uint8Array,
    start: number,
    length: number,
  ): number;
}
