const TOKEN =
  /\/\/.*|0x[\da-f]+[iu]?|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?[fiu]?|\w+|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S/gi;

/** A cursor over the tokens of a WGSL text. */
export class Tokens {
  private readonly tokens: string[];
  private position = 0;

  constructor(text: string) {
    this.tokens = (text.match(TOKEN) ?? []).filter((t) => !t.startsWith("//"));
  }

  /** The next token, or "" at the end. */
  peek(): string {
    return this.tokens[this.position] ?? "";
  }

  next(): string {
    if (this.peek() === "") this.fail("more text");
    return this.tokens[this.position++];
  }

  accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.position++;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.fail(`"${token}"`);
  }

  /** Items separated by commas, up to and including `close`. */
  list<Item>(close: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.acceptClosing(close)) {
      items.push(item());
      this.accept(",");
    }
    return items;
  }

  /** The `>>` of `array<vec4<f32>>` closes two lists. */
  private acceptClosing(close: string): boolean {
    if (this.accept(close)) return true;
    if (!this.peek().startsWith(close)) return false;
    this.tokens[this.position] = this.peek().slice(1);
    return true;
  }

  fail(expected: string): never {
    const from = Math.max(0, this.position - 12);
    const near = this.tokens.slice(from, this.position + 3).join(" ");
    throw new Error(`WGSL: expected ${expected} near: ${near}`);
  }
}
