/** The price (5.1) of a European call, and its inverse. */
import { InputError } from "../../../data/errors.js";
import { checkNumber } from "../../../data/options.js";
import { normalCdf } from "../../../numerics/distributions.js";

export interface CallOption {
  /** Strike over spot. */
  moneyness: number;
  /** Years to expiry. */
  maturity: number;
  /** Default 0. */
  rate?: number;
  /** Default 1. */
  spot?: number;
}

export function blackScholesPrice(
  { moneyness, maturity, rate = 0, spot = 1 }: CallOption,
  volatility: number,
): number {
  for (const [name, value] of Object.entries({
    moneyness,
    maturity,
    spot,
    volatility,
  }))
    checkNumber(name, value, { above: 0 });
  const strike = moneyness * Math.exp(-checkNumber("rate", rate) * maturity);
  const spread = volatility * Math.sqrt(maturity);
  const d1 = -Math.log(strike) / spread + spread / 2;
  return spot * (normalCdf(d1) - strike * normalCdf(d1 - spread));
}

/** By bisection: the price rises with the volatility. */
export function impliedVolatility(option: CallOption, price: number): number {
  let [low, high] = [1e-8, 1e4];
  const [least, most] = [low, high].map((x) => blackScholesPrice(option, x));
  if (!(price > least && price < most))
    throw new InputError(
      `No volatility gives the price ${price} at moneyness ${option.moneyness} and maturity ${option.maturity}: it must lie between ${least} and ${most}.`,
    );
  for (let step = 0; step < 56; step++) {
    const middle = Math.sqrt(low * high);
    if (blackScholesPrice(option, middle) < price) low = middle;
    else high = middle;
  }
  return high;
}
