/** Where a surveyor's arguments and results lie, counted in float64 from the start of its scratch. */
export const EXCHANGE_POINT = 0;
export const EXCHANGE_CENTRE = 4;
export const EXCHANGE_HALF_SIDES = 8;
export const EXCHANGE_RHO = 11;
export const EXCHANGE_TO_NEAREST = 12;
export const EXCHANGE_SPREAD = 16;
export const EXCHANGE_SITE = 22;
export const EXCHANGE_SQUARED = 23;
export const EXCHANGE_COUNT = 24;
export const EXCHANGE_REACHES = 25;
/** For each corner's pivot: ρp, then its side of the test. */
export const EXCHANGE_PIVOTS = 32;
export const EXCHANGE_LENGTH = 64;
