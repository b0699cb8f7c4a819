import assert from "node:assert/strict";
import test from "node:test";
import {Channel, PATIENCE, WAITING} from "../../assets/ui/channel.mjs";

const behaviourOf = action => ({events: {repeat: "add", prefetch: true}, seek: {repeat: "latest"}})[action] ?? {};

/** An open channel, with all that it has posted, shown and said. */
function connected(context) {
  context.mock.timers.enable({apis: ["setTimeout"]});
  const [posted, shown, said] = [[], [], []];
  const client = {context: () => ({state: shown.length}), show: (_, {action, value}) => shown.push([action, value])};
  const wire = {post: command => posted.push(command), say: text => said.push(text), copyOf: name => `copy of ${name}`, changed() {}, behaviourOf};
  const channel = new Channel(client, wire);
  channel.open();
  const answer = (more = {}) => channel.receive({serial: posted.at(-1).serial, message: "", ...more});
  return {channel, posted, shown, said, answer};
}

test("one command is under way at a time, and those that wait are merged", context => {
  const {channel, posted, shown, answer} = connected(context);
  for (const way of [1, 1, 1, -1]) channel.send("events", way);
  for (const place of [5, 9]) channel.send("seek", place);
  assert.equal(posted.length, 1);
  while (!channel.idle) answer();
  assert.deepEqual(shown, [["events", 1], ["events", 2], ["events", -1], ["seek", 9]]);
  assert.deepEqual(posted.map(({state}) => state), [0, 1, 2, 3]);
});

test("a prefetched step shows at once, and only when it is asked for", context => {
  const {channel, posted, shown, answer} = connected(context);
  channel.prefetch("events", 1);
  answer();
  assert.deepEqual(shown, []);
  channel.send("events", 1);
  assert.deepEqual([shown, posted.length], [[["events", 1]], 1]);
});

test("an action that is not declared to repeat acts once while it is under way", context => {
  const {channel, shown, answer} = connected(context);
  for (const site of [3, 3, 4]) channel.send("remove_site", site);
  while (!channel.idle) answer();
  assert.deepEqual(shown, [["remove_site", 3], ["remove_site", 4]]);
});

test("a wrong guess is dropped, even if its reply comes late", context => {
  const {channel, posted, shown, answer} = connected(context);
  channel.prefetch("events", 1);
  channel.send("events", -1);
  answer({serial: posted[0].serial});
  assert.deepEqual(shown, []);
  answer();
  assert.deepEqual(shown, [["events", -1]]);
});

test("a command is sent again until it is answered, and counts once", context => {
  const {channel, posted, shown, said, answer} = connected(context);
  channel.send("fail", 3);
  context.mock.timers.tick(PATIENCE);
  context.mock.timers.tick(2 * PATIENCE);
  assert.deepEqual([posted.length, said.at(-1)], [3, WAITING]);
  answer();
  answer();
  context.mock.timers.tick(10 * PATIENCE);
  assert.deepEqual([shown, posted.length, said.at(-1)], [[["fail", 3]], 3, ""]);
});

test("a server that lacks a design gets the tab's copy, and one that is not done is asked again", context => {
  const {channel, posted, shown, said, answer} = connected(context);
  channel.send("show");
  answer({missing: ["own-1"]});
  assert.deepEqual(posted[1].copies, ["copy of own-1"]);
  answer({unfinished: 1200, of: 5000});
  assert.deepEqual([shown, said], [[], ["Simulating: 1,200 of 5,000 requests decided…"]]);
  answer();
  assert.deepEqual(shown, [["show", null]]);
});

test("the reply to an abandoned command is not shown", context => {
  const {channel, shown, answer} = connected(context);
  channel.send("events", 1);
  channel.abandon();
  answer();
  assert.deepEqual([shown, channel.idle], [[], true]);
});
