// The browser's end of a view's conversation with the server.
//
// One command is under way at a time, so a slow server slows play down and never starves it.
// A command carries the whole state, so any worker can answer it and it is safe to send again.
"use strict";

lcsvne.Channel = class {
  static PATIENCE = 2500;  // milliseconds before a command is sent again
  static WAITING = "Waiting for the server. This goes on by itself when it answers.";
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
    }, lcsvne.Channel.PATIENCE * (this.background ? 12 : Math.min(attempt, 2)));
  }

  receive(reply) {
    if (reply.serial === this.guess?.serial) this.guess.reply = reply;
    if (reply.serial !== this.sent?.serial) return;
    clearTimeout(this.timer);
    const {action, value} = this.sent;
    this.sent = null;
    if (reply.message || this.late || !["show", "open", "watch"].includes(action)) lcsvne.say(reply.message);
    this.late = false;
    try {
      if (reply.fault && !this.background) lcsvne.stay(); else this.view.show(reply, action, value);
    } finally {
      this.next();
    }
  }
};
