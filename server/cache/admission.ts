const ONE_IN = 8;

/**
 * Decides whether a cache takes one more entry. A full one takes only some: what is asked for often soon gets in, while
 * a crawl over many files neither pushes that out nor pays for storing each file.
 */
export function admission(): (isFull: boolean) => boolean {
  let offered = 0;
  return (isFull) => !isFull || ++offered % ONE_IN === 0;
}
