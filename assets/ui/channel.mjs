// The browser's end of a view's conversation with the server.
//
// One command is under way at a time, so a slow server slows play down and never starves it.
// A command carries the whole state, so any worker can answer it and it is safe to send again.

/** @typedef {{action: string, value: any}} Wish */
/** @typedef {Wish & {serial: number, rounds?: number, [field: string]: any}} Command */
/** @typedef {{serial: number, message: string, [field: string]: any}} Reply */
/** @typedef {import("./behaviour.mjs").Behaviour} Behaviour */
/**
 * @typedef {object} Client
 * @property {(behaviour: Behaviour) => object} context what to send along, such as the state
 * @property {(reply: Reply, command: Command) => void} show
 * @property {() => void} [fault] is called in place of `show` if the server failed
 * @property {() => void} [cancelled] is called if the user gives up a long command
 * @property {boolean} [inBackground] it may take long, and the page does not wait for it
 */

/**
 * @typedef {object} Wire
 * @property {(command: Command) => void} post
 * @property {() => void} [interrupt] ends the work under way. A wire that can do so loses no command
 * @property {(action: string) => Behaviour} behaviourOf
 * @property {(text: string, isLasting?: boolean, cancel?: () => void) => void} say
 * @property {(name: string) => string} copyOf the tab's copy of a design
 * @property {() => void} changed is called when the channel may have become busy or idle
 */

export const PATIENCE = 2500; // milliseconds before a command is sent again
export const WAITING = "Waiting for the server. This goes on by itself when it answers.";

export class Channel {
  /** @type {Wish[]} */
  queue = [];
  /** @type {Command | null} */
  sent = null;
  /** @type {{command: Command, reply?: Reply} | null} */
  #prefetched = null;
  serial = 0;
  #isOpen = false;
  #isLate = false;
  #hasAnswered = false;
  #timer = 0;

  /**
   * @param {Client} client
   * @param {Wire} wire
   */
  constructor(client, wire) {
    this.client = client;
    this.wire = wire;
  }

  get idle() {
    return this.#isOpen && !this.sent && !this.queue.length;
  }

  open() {
    this.#isOpen = true;
    this.#next();
  }

  /**
   * @param {string} action
   * @param {any} value
   */
  send(action, value = null) {
    const {repeat} = this.wire.behaviourOf(action);
    const waiting = this.queue.at(-1);
    const last = waiting ?? this.sent;
    if (!repeat && last?.action === action && JSON.stringify(last.value) === JSON.stringify(value)) return;
    if (waiting?.action === action && repeat === "latest") waiting.value = value;
    else if (waiting?.action === action && repeat === "add" && waiting.value * value > 0) waiting.value += value;
    else this.queue.push({action, value});
    this.#next();
  }

  /** Forgets what is under way, since it was asked of a state that no longer counts. */
  abandon() {
    clearTimeout(this.#timer);
    this.queue = [];
    this.sent = null;
    this.#prefetched = null;
  }

  /** Gives up what is under way, at the user's wish. */
  cancel() {
    this.abandon();
    this.wire.say("");
    (this.client.cancelled ?? this.client.fault)?.();
    this.wire.changed();
  }

  /**
   * If the user is likely to repeat this action, asks for it now, so that it then shows at once.
   * @param {string} action
   * @param {any} value
   */
  prefetch(action, value) {
    if (!this.idle || !this.wire.behaviourOf(action).prefetch) return;
    this.#prefetched = {command: this.#command({action, value})};
    this.wire.post(this.#prefetched.command);
  }

  /** @param {Reply} reply */
  receive(reply) {
    const isPartial = reply.missing || reply.unfinished !== undefined;
    if (this.#prefetched && reply.serial === this.#prefetched.command.serial) {
      this.#prefetched = isPartial ? null : {...this.#prefetched, reply};
    }
    const command = this.sent;
    if (reply.serial !== command?.serial) return;
    clearTimeout(this.#timer);
    if (isPartial) return this.#resume(command, reply);
    if (reply.message || this.#isLate || !this.wire.behaviourOf(command.action).quiet) this.wire.say(reply.message);
    this.sent = null;
    this.#isLate = false;
    this.#hasAnswered = true;
    try {
      if (reply.fault && this.client.fault) this.client.fault();
      else this.client.show(reply, command);
    } finally {
      this.#next();
    }
  }

  /**
   * @param {Wish} wish
   * @returns {Command}
   */
  #command(wish) {
    return {...wish, ...this.client.context(this.wire.behaviourOf(wish.action)), serial: ++this.serial};
  }

  #next() {
    const wish = this.#isOpen && !this.sent ? this.queue.shift() : undefined;
    if (wish) {
      const ahead = this.#prefetched;
      const isPrefetched = ahead?.command.action === wish.action && ahead.command.value === wish.value;
      this.#prefetched = null;
      this.sent = isPrefetched ? ahead.command : this.#command(wish);
      if (isPrefetched && ahead.reply) return this.receive(ahead.reply);
      if (!isPrefetched) this.wire.post(this.sent);
      this.#insist(this.sent, 1);
    }
    this.wire.changed();
  }

  /**
   * Sends a command again until it is answered.
   * @param {Command} command
   * @param {number} attempt
   */
  #insist(command, attempt) {
    if (this.wire.interrupt) return this.#offerToInterrupt(1);
    const waits = this.wire.behaviourOf(command.action).slow ? 12 : Math.min(attempt, 2) + (command.rounds ? 1 : 0);
    this.#timer = setTimeout(() => {
      this.#isLate = true;
      if (this.#hasAnswered || attempt > 1) this.wire.say(WAITING, true);
      this.wire.post({...command, attempt});
      this.#insist(command, attempt + 1);
    }, PATIENCE * waits);
  }

  /** @param {number} waits how often its patience will have run out */
  #offerToInterrupt(waits) {
    this.#timer = setTimeout(() => {
      this.#isLate = true;
      this.wire.say(`Working in your browser, for ${Math.round(waits * PATIENCE / 1000)} s now…`, true, () => {
        this.wire.interrupt?.();
        this.cancel();
      });
      this.#offerToInterrupt(waits + 1);
    }, PATIENCE);
  }

  /**
   * The server lacks a design that this tab has a copy of, or has simulated only part of the way.
   * @param {Command} command
   * @param {Reply} reply
   */
  #resume(command, {missing, unfinished, of}) {
    this.sent = {...command, serial: ++this.serial, rounds: (command.rounds ?? 0) + 1};
    if (missing) {
      this.sent.copies = missing.map(this.wire.copyOf);
    } else {
      this.#isLate = true;
      const [decided, wanted] = [unfinished, of].map(count => count.toLocaleString("en"));
      this.wire.say(`Simulating: ${decided} of ${wanted} requests decided…`, true, () => this.cancel());
    }
    this.wire.post(this.sent);
    this.#insist(this.sent, 1);
  }
}
