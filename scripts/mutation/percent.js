/**
 * Rounded down, so that a score never reads higher than it is.
 * @param {number} killed
 * @param {number} counted
 * @returns {string}
 */
export function formatPercent(killed, counted) {
  return `${(Math.floor((1000 * killed) / counted) / 10).toFixed(1)}%`;
}
