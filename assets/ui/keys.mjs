// From a key press to what a view's table of keys says to do.

/**
 * Shift counts only where the table has an entry for it. Command counts as Ctrl.
 * @template T
 * @param {Record<string, T>} table
 * @param {{key: string, shiftKey: boolean, ctrlKey?: boolean, metaKey?: boolean}} press
 * @returns {T | undefined}
 */
export function lookUp(table, {key, shiftKey, ctrlKey, metaKey}) {
  const name = key.length > 1 ? key : key.toLowerCase();
  const names = (shiftKey ? [`Shift ${name}`, name] : [name]).map(each => (ctrlKey || metaKey ? `Ctrl ${each}` : each));
  const found = names.find(each => Object.hasOwn(table, each));
  return found === undefined ? undefined : table[found];
}

/**
 * A control's `data-value`, with a whole number as a number.
 * @param {string | undefined} text
 */
export const valueOf = text => (/^-?\d+$/.test(text ?? "") ? Number(text) : text ?? null);
