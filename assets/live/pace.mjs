// How many events play should ask for, so that it keeps its speed on a slow server.

const MOST_BEHIND = 500; // milliseconds of lost time that are made up for
const WATCHABLE = 200; // with this many milliseconds to an event, none is skipped

/**
 * @param {number} due when the next event should be on screen
 * @param {number} now
 * @param {number} speed in events a second
 * @returns {{count: number, due: number}} the events to show now, and when the next one is due
 */
export function eventsDue(due, now, speed) {
  if (now < due) return {count: 0, due};
  const gap = 1000 / speed;
  const since = Math.max(due, now - MOST_BEHIND);
  const count = gap >= WATCHABLE ? 1 : 1 + Math.floor((now - since) / gap);
  return {count, due: since + count * gap};
}
