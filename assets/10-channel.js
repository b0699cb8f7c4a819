// The browser's end of a view's conversation with the server.
//
// One command is under way at a time, so a slow server slows play down and never starves it.
// A command carries the whole state, so any worker can answer it and it is safe to send again.
"use strict";

lcsvne.Channel = class {
  static PATIENCE = 2500;  // milliseconds before a command is sent again
  static WAITING = "Waiting for the server. This goes on by itself when it answers.";
  static SLOW = ["upload", "save"];
  static QUIET = ["show", "open", "watch", "copy"];  // these leave a message standing
  static TAB = crypto.getRandomValues(new Uint32Array(3)).join();
  static all = [];
  static sameWay = (a, b) => Math.sign(a) === Math.sign(b) ? a + b : undefined;
  static latest = (_, latest) => latest;

  // `view` has context(), which gives the state to send, and show(reply, action, value).
  // A channel in the `background` may take long, and the page does not wait for it.
  constructor(name, view, background = false) {
    Object.assign(this, {name, view, background, queue: [], sent: null, serial: 0, open: false});
    lcsvne.Channel.all.push(this);
    window.dash_clientside ??= {};
    dash_clientside.channels ??= {};
    dash_clientside.channels[`${name}_reply`] = reply => {
      // Outside Dash's own callback, because showing a reply sets props.
      if (reply) setTimeout(() => this.receive(reply));
      else lcsvne.when(() => Object.values(lcsvne.graphs).every(graph => graph.cy), () => {
        if (!lcsvne.current) lcsvne.start();
        this.open = true;
        this.next();
      });
    };
  }

  get idle() {
    return this.open && !this.sent && !this.queue.length;
  }

  // With `merge`, a command that is still waiting absorbs the next one of its kind.
  send(action, value, merge) {
    const last = this.queue.at(-1);
    const merged = merge && last?.action === action ? merge(last.value, value) : undefined;
    if (merged === undefined) this.queue.push({action, value}); else last.value = merged;
    this.next();
  }

  // What is under way was asked of a state that no longer counts.
  abandon() {
    clearTimeout(this.timer);
    Object.assign(this, {queue: [], sent: null, guess: null});
  }

  // Ask now for what the user will probably do next, so that it shows at once if they do.
  foresee(action, value) {
    if (!this.idle) return;
    this.guess = this.command({action, value});
    this.post(this.guess);
  }

  command(wish) {
    const drawn = Object.values(lcsvne.graphs).map(graph => graph.key);
    return {...wish, ...this.view.context(), drawn, tab: lcsvne.Channel.TAB, serial: ++this.serial};
  }

  next() {
    if (this.open && !this.sent && this.queue.length) {
      const wish = this.queue.shift(), {reply, ...guess} = this.guess ?? {};
      const foreseen = guess.action === wish.action && guess.value === wish.value;
      this.guess = null;
      this.sent = foreseen ? guess : this.command(wish);
      if (foreseen && reply) return this.receive(reply);
      if (!foreseen) this.post(this.sent);
      this.insist(1);
    }
    document.body.dataset.busy = lcsvne.Channel.all.some(channel =>
      !channel.background && !channel.idle && channel.sent?.action !== "watch");
  }

  post(command) {
    dash_clientside.set_props(`${this.name}_command`, {data: command});
  }

  insist(attempt) {
    this.timer = setTimeout(() => {
      this.late = true;
      if (lcsvne.graphs.substrate.key) lcsvne.say(lcsvne.Channel.WAITING, true);
      this.post({...this.sent, attempt});
      this.insist(attempt + 1);
    }, lcsvne.Channel.PATIENCE * (this.background || lcsvne.Channel.SLOW.includes(this.sent.action) ? 12 : Math.min(attempt, 2) + Boolean(this.sent.rounds)));
  }

  // The server lacks a design that this tab has a copy of, or has simulated only part of the way.
  resume({missing, unfinished}) {
    const {rounds = 0} = this.sent;
    this.sent = {...this.sent, serial: ++this.serial, rounds: rounds + 1};
    if (missing) this.sent.copies = missing.map(name => lcsvne.memory.get("copies")?.[name] ?? "");
    else lcsvne.say(`Simulating: ${unfinished.toLocaleString("en")} requests decided…`, this.late = true);
    this.post(this.sent);
    this.insist(1);
  }

  receive(reply) {
    const partial = reply.missing || reply.unfinished !== undefined;
    if (reply.serial === this.guess?.serial) this.guess = partial ? null : {...this.guess, reply};
    if (reply.serial !== this.sent?.serial) return;
    clearTimeout(this.timer);
    if (partial) return this.resume(reply);
    const {action, value} = this.sent;
    this.sent = null;
    if (reply.message || this.late || !lcsvne.Channel.QUIET.includes(action)) lcsvne.say(reply.message);
    this.late = false;
    try {
      if (reply.fault && this.view.enter) lcsvne.stay(); else this.view.show(reply, action, value);
    } finally {
      this.next();
    }
  }
};
