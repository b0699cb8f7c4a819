// The user's own scenarios stay in the menu, the latest version of each.

/** @typedef {{value: string, label: string, title: string}} Option */

const MOST = 20;

/**
 * @param {Option[]} options
 * @param {string} value the scenario on screen
 * @param {string} title
 * @param {string | null} revised the scenario that it was edited from, which leaves the menu
 * @returns {Option[]} the same array if nothing changes
 */
export function withScenario(options, value, title, revised) {
  if (!value.startsWith("own-") || options.some(option => option.value === value)) return options;
  const others = options.filter(option => option.value !== revised || option.title !== title);
  let label = title;
  for (let count = 2; others.some(option => option.label === label); count++) label = `${title} (${count})`;
  return [{value, label, title}, ...others].slice(0, MOST);
}
