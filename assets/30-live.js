// The Live view: sends the user's actions, and shows the replies of views/live.py.
"use strict";

(() => {
  const {byId, memory, graphs, Channel} = lcsvne, {substrate} = graphs;
  const GENERATED_ONLY = ["load", "seed", "requests"];
  const FIELDS = ["scenario", "algorithm", "rival", ...GENERATED_ONLY];
  const MOVES = ["events", "arrivals", "seek", "blocked", "differ", "event"];
  const FORWARD = ["fail", "events", "event", "suppose", "lesson"];
  const MOST_OWN = 20;
  const MERGE = {events: Channel.sameWay, arrivals: Channel.sameWay, seek: Channel.latest};

  let state = memory.get("live"), reply = null, slider = null, superseded = null, scrubbing = false;
  const form = {};  // what the header's fields hold

  const player = {
    playing: false,
    due: 0,  // when the next event should be on screen

    set(playing) {
      clearTimeout(this.timer);
      Object.assign(this, {playing, due: performance.now()});
      byId("play").dataset.playing = playing;
      byId("play").textContent = playing ? "Pause" : "Play";
      if (playing && reply?.ended) channel.send("seek", 0);
      this.tick();
    },

    // Asks for the events that have come due, but only once the last frame is in.
    tick() {
      clearTimeout(this.timer);
      if (!this.playing || !channel.idle) return;
      const gap = 1000 / Number(byId("speed").value), now = performance.now();
      this.due = Math.max(this.due, now - 500);
      if (now < this.due) return void (this.timer = setTimeout(() => this.tick(), this.due - now));
      const count = gap >= 200 ? 1 : 1 + Math.floor((now - this.due) / gap);
      this.due += count * gap;
      channel.send("events", count);
    },

    shift(by) {
      const speed = byId("speed");
      speed.selectedIndex = Math.max(0, Math.min(speed.length - 1, speed.selectedIndex + by));
      this.retime();
    },

    retime() {
      memory.set("speed", byId("speed").value);
      this.due = performance.now();
      this.tick();
    },
  };

  const tap = data => live.act("resource", data?.resource ?? null);

  const live = lcsvne.live = lcsvne.views.live = {
    keys: {
      "ArrowRight": ["events", 1], "ArrowLeft": ["events", -1],
      "Shift ArrowRight": ["arrivals", 1], "Shift ArrowLeft": ["arrivals", -1],
      " ": ["play"], "+": ["speed", 1], "=": ["speed", 1], "-": ["speed", -1],
      "b": ["blocked", 1], "Shift b": ["blocked", -1], "Home": ["seek", 0], "End": ["seek", 1e9],
      "n": ["differ", 1], "Shift n": ["differ", -1],
      "]": ["facility", 1], "[": ["facility", -1], "Escape": ["resource"], "0": ["fit"],
      "f": ["fail"], "r": ["repair"], "u": ["take_back"], "d": ["view", "debugger"],
      "l": ["tab", "risk"], "p": ["present"], "z": ["zoom"], "/": ["find"],
    },

    act(action, value) {
      if (!reply) return;
      if (action === "play") return player.set(!player.playing);
      if (action === "zoom") return substrate.zoomTo(substrate.cy.$(".placed, .separated").union(substrate.cy.$(".path").connectedNodes()));
      if (action === "find") return byId("live").toggleAttribute("data-large", true), byId("find").select();
      if (action === "speed") return player.shift(value);
      if ([...MOVES, "fail", "repair", "request", "suppose", "lesson"].includes(action)) player.set(false);
      channel.send(action, value, MERGE[action]);
    },

    configure(field, value) {
      if (!reply || String(value) === form[field]) return;
      form[field] = String(value);
      setTimeout(() => channel.send("configure", {[field]: value}));
      if (!GENERATED_ONLY.includes(field) && !lcsvne.byKeyboard) setTimeout(() => document.activeElement.blur(), 100);
    },

    listeners: {substrate: {tap, moved: placeMenu}, rival_substrate: {tap}},
    enter: run => channel.send(run ? "open" : "show", run ?? null),
    leave: () => player.set(false),
    subject: () => reply?.requests ? [state.run, reply.subject] : null,
    context: () => ({state}),
    isCurrent: () => channel.idle,

    // The editor, a file or a link has made another state. If it `revises` a scenario, that leaves the menu.
    adopt(next, revises = false) {
      if (JSON.stringify(next) === JSON.stringify(state)) return;
      channel.abandon();
      superseded = revises ? superseded ?? state?.run.scenario : null;
      become(next);
      channel.send("show", null);
    },

    show(next, action, value) {
      if (!reply) setUp();
      offer(next);
      showForm(next, ["configure", "open", "show", "lesson"].includes(action));
      reply = next;
      become(next.state);
      if (lcsvne.current !== "live") return;
      const paired = Boolean(state.rival), rearranged = paired !== byId("live").hasAttribute("data-paired");
      byId("live").toggleAttribute("data-paired", paired);
      Object.assign(byId("live").dataset, {tab: state.tab, shaded: state.tab === "risk" && !state.supposed.length});
      byId("live").toggleAttribute("data-lesson", Boolean(state.lesson));
      if (action === "configure" || state.lesson || state.run.scenario.startsWith("own-")) byId("offer").hidden = true;
      lcsvne.paint(next);
      listNames();
      const forward = (FORWARD.includes(action) && !(value < 0)) || (action === "resource" && state.supposed.length);
      lcsvne.animateFailover(next.failing && !next.refused && forward);
      if (action === "lesson" || (rearranged && action === "configure")) substrate.fit();
      for (const [id, figure] of Object.entries(next.charts)) lcsvne.plot(id, figure);
      slider.max = next.requests;
      if (!scrubbing && !channel.queue.length) slider.value = next.arrivals;
      if (action === "fail" || action === "repair") byId("lists").querySelector(".scrolls").scrollTop = 0;
      if (player.playing && (next.ended || next.refused)) player.set(false);
      lcsvne.afterPaint(() => {
        if (reply === next) dash_clientside.set_props("live_frame", {data: {state, arrivals: next.arrivals, requests: next.requests}});
        player.tick();
        if (reply === next && MERGE[action] === Channel.sameWay) channel.foresee(action, value);
      });
    },
  };

  const channel = new Channel("live", live);

  function become(next) {
    lcsvne.noteLesson(state, next);
    memory.set("live", state = next);
  }

  function setUp() {
    slider = byId("timeline");
    slider.addEventListener("input", () => live.act("seek", Number(slider.value)));
    slider.addEventListener("pointerdown", () => { scrubbing = true; });
    document.addEventListener("pointerup", () => { scrubbing = false; });
    const speed = byId("speed");
    speed.value = memory.get("speed") ?? "2";
    speed.addEventListener("change", () => player.retime());
    byId("find").addEventListener("change", find);
  }

  // The user's own scenarios stay in the menu, the latest version of each.
  function offer({state: {run: {scenario: value}}, title}) {
    let own = memory.get("own") ?? [];
    if (value.startsWith("own-") && !own.some(option => option.value === value)) {
      own = own.filter(option => option.value !== superseded || option.title !== title);
      let label = title;
      for (let count = 2; own.some(option => option.label === label); count++) label = `${title} (${count})`;
      memory.set("own", own = [{value, label, title}, ...own].slice(0, MOST_OWN));
    }
    superseded = null;
    lcsvne.keepCopy(value);
    if (offer.last === (offer.last = JSON.stringify(own)) || !own.length) return;
    const builtIn = JSON.parse(document.querySelector("[data-options]").dataset.options);
    dash_clientside.set_props("scenario", {options: [...own, ...builtIn]});
  }

  function listNames() {
    if (listNames.key === (listNames.key = substrate.key)) return;
    const names = new Set(substrate.cy.nodes().map(node => node.data("name")));
    byId("names").replaceChildren(...[...names].sort().map(name => new Option(name, name)));
    byId("live").toggleAttribute("data-large", substrate.cy.$(".switch").length > 60);
  }

  // Several sites may have one name, and then all are shown.
  function find({target}) {
    const plain = text => text.normalize("NFD").replace(/\p{M}/gu, "").trim().toLowerCase();
    const wanted = plain(target.value), sites = substrate.cy.$(".switch");
    if (!wanted) return;
    const found = [name => name === wanted, name => name.includes(wanted)]
      .map(test => sites.filter(site => test(plain(site.data("name"))))).find(hits => hits.length);
    if (!found) return lcsvne.say(`No site is called “${target.value}”.`);
    substrate.zoomTo(found);
    live.act("resource", found[0].data("resource"));
  }

  // The form shows the run on screen, so a value that was refused goes back to what it was.
  function showForm(next, edited) {
    if (channel.queue.some(({action}) => action === "configure")) return;
    for (const field of FIELDS) {
      const disabled = GENERATED_ONLY.includes(field) && !next.generated;
      const value = disabled ? "" : String((field === "rival" ? next.state.rival : next.state.run[field]) ?? "");
      if (value === form[field] || (reply && !edited && !next.message)) continue;
      form[field] = value;
      dash_clientside.set_props(field, {value, disabled});
    }
  }

  // The button to fail a facility stays beside it.
  function placeMenu() {
    const button = byId("facility_menu").firstChild;
    const node = button?.dataset.beside && substrate.cy.getElementById(button.dataset.beside);
    if (!node?.length) return;
    const {x, y} = node.renderedPosition(), reach = node.renderedHeight() / 2 + 6;
    const above = node.is(node.hasClass("placed") ? ".plate-above" : ".above");
    const top = above ? y + reach : y - reach - button.offsetHeight;
    const within = (value, most) => `${Math.max(4, Math.min(value, most - 4))}px`;
    button.style.left = within(x - button.offsetWidth / 2, substrate.cy.width() - button.offsetWidth);
    button.style.top = within(top, substrate.cy.height() - button.offsetHeight);
  }
})();
