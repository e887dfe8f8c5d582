// The current that a strip may draw while its supply is unknown.

const USB_MA = 500; // what any USB port gives
const LIGHT_MA = 250;

/**
 * No limit can lower what the chips draw when black, so a long strip gets that, and a little light.
 * @param {number} idleMa A pixel's.
 * @param {number} pixels
 */
export const safeLimitMa = (idleMa, pixels) =>
  Math.max(USB_MA, Math.ceil((idleMa * pixels + LIGHT_MA) / 50) * 50);
