// Presenting and teaching: full screen, the clicker's keys, lessons, and the failover in motion.
"use strict";

(() => {
  const {byId, memory, habits, actions, live} = lcsvne, root = document.documentElement;
  const lesson = () => live.context().state?.lesson;
  const presenting = () => root.hasAttribute("data-present");

  actions.present = (on = null) => {
    if ((on ??= !presenting()) === presenting()) return;
    if (on && lcsvne.current !== "live") lcsvne.switchTo("live");
    root.toggleAttribute("data-present", on);
    if (on) root.requestFullscreen?.().catch(() => { /* the window will do */ });
    else if (document.fullscreenElement) document.exitFullscreen();
    if (lcsvne.graphs.substrate.own) lcsvne.graphs.substrate.fit();
    lcsvne.say(on ? "→ and ← step, Space plays, ] selects a facility, F fails it, Esc leaves." : "");
  };
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || actions.present(false));

  // A clicker sends Page Down and Page Up, and F5 to start a show. In a lesson they turn its pages.
  lcsvne.presenterKey = name => {
    if (lcsvne.current !== "live") return null;
    const way = {PageDown: 1, PageUp: -1, ...lesson() && {ArrowRight: 1, ArrowLeft: -1}}[name];
    if (way) return [lesson() ? "turn" : "events", way];
    if (lesson() && /^[1-3]$/.test(name)) return ["answer", name - 1];
    return presenting() && {Escape: ["present", false], F5: ["present", true]}[name];
  };

  actions.learn = number => {
    if (lcsvne.current !== "live") lcsvne.switchTo("live");
    live.act("lesson", {number});
  };

  // However a lesson starts or ends, the run that it took the place of is kept.
  const setAside = memory.get("set_aside") ?? [];
  lcsvne.noteLesson = (before, after) => {
    if (after.lesson && !before?.lesson) setAside.push(before);
    if (!after.lesson && setAside.at(-1) === null) setAside.pop();
    memory.set("set_aside", setAside.slice(-10));
    byId("own_run").hidden = Boolean(after.lesson) || !setAside.length;
  };

  // Each waits for the page before it, so quick presses never run past the end.
  const onPage = act => value => lcsvne.when(live.isCurrent, () => lesson() && act(lesson(), value));
  actions.turn = onPage(({number, page}, way) => {
    if (way > 0 && byId("onward").dataset.action !== "turn") byId("onward").click();
    else if (page + way >= 0) live.act("lesson", {number, page: page + way});
  });
  actions.answer = onPage(({number, page}, answer) => {
    if (byId("lesson").querySelector(".question")) live.act("lesson", {number, page: page + 1, answer});
  });
  actions.close_lesson = () => {
    const before = setAside.pop();
    if (before) live.adopt(before); else live.act("lesson", null);
  };
  actions.stay = () => {
    setAside.length = 0;
    lcsvne.noteLesson(null, live.context().state);
  };
  actions.decline = () => { byId("offer").hidden = true; };

  addEventListener("started", () => {
    byId("offer").hidden = Boolean(habits.get("visited") || location.hash);
    habits.set("visited", true);
  });

  // Each displaced node travels along its arrow. The picture beneath is already the new one.
  lcsvne.animateFailover = failing => {
    for (const token of document.querySelectorAll(".traveller")) token.remove();
    if (!failing || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    lcsvne.afterPaint(() => {
      for (const {cy, attached} of [lcsvne.graphs.substrate, lcsvne.graphs.rival_substrate]) {
        if (!attached || !cy.container().offsetWidth) continue;
        const moves = cy.$(".move").toArray().flatMap(arrow => arrow.data("guests").map(name => [arrow, name]));
        moves.forEach(([arrow, name], number) => travel(arrow, name, number * Math.min(250, 1500 / moves.length)));
      }
    });
  };

  function travel(arrow, name, delay) {
    const token = Object.assign(document.createElement("span"), {className: "traveller", textContent: name});
    const [from, to] = [arrow.source(), arrow.target()].map(end => end.renderedPosition());
    const at = ({x, y}, offset, opacity) => ({translate: `${x}px ${y}px`, offset, opacity});
    const stops = [at(from, 0, 0), at(from, 0.1, 1), at(arrow.renderedMidpoint(), 0.4, 1), at(to, 0.7, 1), at(to, 0.85, 1), at(to, 1, 0)];
    arrow.cy().container().parentElement.append(token);
    token.animate(stops, {duration: 1500, delay, fill: "both"}).onfinish = () => token.remove();
  }
})();
