// Draws pictures (components/picture.py) on a dash-cytoscape graph, and links the graphs.
//
// Going through the component's props would restyle every element and snap dragged nodes back,
// so frames are applied to the Cytoscape instance, and only where they differ from the last.
"use strict";

lcsvne.Graph = class {
  static MARGINS = {".facility, .switch[label], .place": [48, 34], ".long": [34, 28], ".virtual": [19, 19], "node": [8, 8]};

  constructor(id, maxZoom) {
    Object.assign(this, {id, maxZoom, store: id, key: "", base: new Map()});
    lcsvne.graphs[id] = this;
  }

  // The view on screen may have tap(data), which gets null for the background, and moved().
  get listener() {
    return lcsvne.views[lcsvne.current].listeners?.[this.id] ?? {};
  }

  // A private field of dash-cytoscape, whose version pyproject.toml pins for that reason.
  get cy() {
    return lcsvne.byId(this.id)?._cyreg?.cy;
  }

  // While the editor's `plane` stays the same, the view stays where it is.
  show({key, elements, marks, extra, plane}) {
    if (!this.attached) this.attach();
    const fresh = key !== this.key;
    const kept = plane && plane === this.plane ? {zoom: this.cy.zoom(), pan: {...this.cy.pan()}} : null;
    this.plane = plane;
    this.cy.batch(() => {
      if (fresh) this.load(key, elements);
      for (const [id, base] of this.base) this.mark(base, marks[id] ?? {});
      this.replaceExtra(extra);
    });
    if (fresh && this.id === "plan") this.own.viewport = kept;
    if (fresh || this.displaced) this.frame();
    this.enlarge();
    this.displaced = false;
    this.point(lcsvne.pointed);
    this.listener.moved?.();
  }

  load(key, elements) {
    const saved = lcsvne.memory.get(`graph.${this.store}`), twin = this.twin?.key === key ? this.twin : null;
    elements ??= Object.values(lcsvne.graphs).find(graph => graph.key === key).elements;
    Object.assign(this, {key, elements});
    this.own = twin?.own ?? (saved?.key === key ? saved : {key, dragged: {}, viewport: null});
    this.extra = new Map();
    this.far = elements.length > 2000 && elements[0].classes.includes("switch");  // saves a restyling
    this.cy.elements().remove();
    this.base = new Map(elements.map(element => [element.data.id, {...element, applied: '["",{}]', fields: []}]));
    // From far out facilities are hidden, so each is added only when something needs it.
    for (const [id, {classes}] of this.base) if (!this.far || !/^(facility|tie)/.test(classes)) this.need(id);
  }

  need(id) {
    const base = this.base.get(id);
    if (!base || base.element) return;
    const place = this.own.dragged[id] ?? base.position, classes = base.classes + (this.far ? " far" : "");
    base.element = this.cy.add({data: {...base.data}, classes, position: place && {...place}});
    if (base.waiting) this.mark(base, base.waiting);
  }

  mark(base, mark) {
    // Keys and tips stay out of the element, where a change would restyle it.
    const {classes = "", keys = "", tip = base.data.tip, ...data} = mark;
    Object.assign(base, {keys: `${base.data.keys ?? ""} ${keys}`.trim(), tip});
    if (!base.element) {
      base.waiting = mark;
      return void (/placed|exposed/.test(classes) && this.need(base.data.id));
    }
    const text = JSON.stringify([classes, data]);
    if (text === base.applied) return;
    const dropped = base.fields.filter(field => !(field in data || field in base.data));
    if (dropped.length) base.element.removeData(dropped.join(" "));
    base.element.data({...base.data, ...data});
    base.element.classes(`${base.classes} ${classes}${this.far ? " far" : ""}`);
    Object.assign(base, {applied: text, fields: Object.keys(data)});
  }

  about(element) {
    return this.base.get(element.id()) ?? this.extra.get(element.id()) ?? {};
  }

  // Edges come and go with every frame. Hiding one and using it again is quicker than adding it.
  replaceExtra(extra) {
    const wanted = new Map(extra.map(edge => [edge.data.id, edge]));
    for (const [name, {data: {id, source, target}}] of wanted) {
      if (this.extra.has(name)) continue;
      [source, target].forEach(end => this.need(end));
      const element = this.cy.add({data: {id, source, target}});
      this.extra.set(name, {element, data: {}, classes: "", fields: []});
    }
    for (const [name, edge] of this.extra) {
      const {classes = "unused", data: {id, source, target, ...data} = {}} = wanted.get(name) ?? {};
      this.mark(edge, {classes, ...data});
    }
  }

  get resized() {
    const {clientWidth, clientHeight} = this.cy.container();
    return clientWidth > 0 && (clientWidth !== this.cy.width() || clientHeight !== this.cy.height());
  }

  // Keep the user's zoom and pan, or else fit. Labels change with each frame, so they are
  // left out and allowed for by a fixed margin.
  frame() {
    const cy = this.cy;
    if (this.resized) cy.resize();
    if (this.own?.viewport) cy.viewport(this.own.viewport); else this.enclose(cy.nodes(), this.maxZoom);
  }

  enclose(nodes, maxZoom) {
    const cy = this.cy;
    if (!cy.width() || !cy.height() || nodes.empty()) return;
    const box = {x1: Infinity, y1: Infinity, x2: -Infinity, y2: -Infinity};
    for (const node of nodes) {
      const {x, y} = node.position();
      const [across, down] = Object.entries(lcsvne.Graph.MARGINS).find(([kind]) => node.is(kind))[1];
      box.x1 = Math.min(box.x1, x - across); box.x2 = Math.max(box.x2, x + across);
      box.y1 = Math.min(box.y1, y - down); box.y2 = Math.max(box.y2, y + down);
    }
    const room = this.large ? 110 : 8;  // for the plates, which do not shrink there
    const zoom = Math.min(
      maxZoom,
      (cy.width() - room) / (box.x2 - box.x1),
      (cy.height() - room / 2) / (box.y2 - box.y1),
    );
    const x = (cy.width() - zoom * (box.x1 + box.x2)) / 2;
    const y = (cy.height() - zoom * (box.y1 + box.y2)) / 2;
    cy.viewport({zoom, pan: {x, y}});
  }

  get large() {
    return this.base.size > 500;
  }

  zoomTo(nodes) {
    this.enclose(nodes, 1.3);
    this.cy.emit("dragpan");
  }

  // On a large map the selected request keeps its size on screen, however far out the view is.
  enlarge() {
    if (this.plane) return this.shrink();
    const by = this.large ? Math.max(1, 0.8 / this.cy.zoom()) : 1;
    if (Boolean(this.far) !== by > 2.6) this.cy.batch(() => {
      this.cy.elements().toggleClass("far", this.far = by > 2.6);
      if (!this.far) for (const id of this.base.keys()) this.need(id);
    });
    if (by === 1 && !this.enlarged) return;
    const now = by > 1 ? this.cy.$(".placed, .path, .move, .cut").not(".unused, .faint") : null;
    this.cy.batch(() => {
      this.enlarged?.removeStyle("width height font-size border-width line-dash-pattern");
      now?.edges().style({"width": 3 * by, "font-size": 10 * by, "line-dash-pattern": [6 * by, 4 * by]});
      now?.nodes().style({"width": 12 * by, "height": 12 * by, "font-size": 13 * by, "border-width": 2 * by});
    });
    this.enlarged = now;
  }

  // The editor has sites where they really are, so zooming in has to part those that lie close.
  // From far out they must not fade away either.
  shrink() {
    const zoom = this.cy.zoom(), by = Math.max(0.4 / zoom, Math.min(1, 1.35 / zoom));
    if (by === 1 && !this.shrunk) return;
    this.shrunk = by !== 1;
    const isLength = ([name, value]) => typeof value === "number" && /(^font-size|width|height|margin-.|padding)$/.test(name);
    this.cy.batch(() => {
      if (!this.shrunk) return void this.cy.elements().removeStyle();
      for (const {selector, style} of lcsvne.stylesheet()) {
        const lengths = Object.entries(style).filter(isLength).map(([name, value]) => [name, value * by]);
        if (lengths.length) this.cy.$(selector).style(Object.fromEntries(lengths));
      }
      this.cy.elements().style("min-zoomed-font-size", by < 1 ? 0 : 7);
    });
  }

  fit() {
    this.remember({viewport: null});
    this.frame();
    if (this.twin?.key) this.twin.frame();
  }

  remember(changes) {
    lcsvne.memory.set(`graph.${this.store}`, Object.assign(this.own, changes));
  }

  restyle() {
    this.cy.style().fromJson(lcsvne.stylesheet()).update();
  }

  attach() {
    const cy = this.cy;
    this.attached = true;
    this.restyle();
    // The component would answer each of these with a round through Dash.
    cy.off("tap mouseover mouseout select unselect dragfree add remove resize viewport cxttap");
    cy.on("tap", ({target, position: at}) => {
      // A marked link is drawn over the facilities beside it, and must not take their clicks.
      const under = node => Math.hypot(node.position("x") - at.x, node.position("y") - at.y) <= node.width() / 2;
      const meant = target !== cy && target.isEdge() ? cy.nodes().filter(under)[0] ?? target : target;
      this.listener.tap?.(meant === cy ? null : meant.data(), at);
    });
    cy.on("mouseover", "node, edge", ({target, originalEvent}) => {
      cy.container().style.cursor = this.listener.tap ? "pointer" : "";
      lcsvne.point(this.about(target).keys);
      lcsvne.tip(this.about(target).tip, originalEvent);
    });
    const leave = () => { cy.container().style.cursor = ""; lcsvne.point(null); lcsvne.tip(null); };
    cy.on("mouseout", "node, edge", leave);
    cy.container().addEventListener("mouseleave", leave);
    cy.on("tapstart", () => lcsvne.tip(null));
    cy.on("dragpan scrollzoom pinchzoom", () => {
      this.remember({viewport: {zoom: cy.zoom(), pan: {...cy.pan()}}});
      if (this.twin?.key === this.key) this.twin.frame();
    });
    cy.on("zoom", () => {
      clearTimeout(this.zooming);
      this.zooming = setTimeout(() => this.enlarge(), 80);
    });
    cy.on("viewport drag", () => this.listener.moved?.());
    this.dragSitesWhole();
    lcsvne.drawDirectly(this);
    new ResizeObserver(() => { if (this.resized) this.frame(); }).observe(cy.container());
  }

  // A switch takes its facility along. A facility moves alone, to get out of the way.
  dragSitesWhole() {
    const cy = this.cy, partner = node => cy.getElementById(node.data("partner") ?? "");
    let last;
    cy.on("grab", "node", ({target}) => {
      last = {...target.position()};
      for (const graph of [this, this.twin]) for (const id of [target.id(), target.data("partner")]) graph?.need(id);
    });
    cy.on("drag", ".switch", ({target}) => {
      const now = {...target.position()};
      partner(target).shift({x: now.x - last.x, y: now.y - last.y});
      last = now;
    });
    cy.on("drag", "node", ({target}) => {
      for (const node of target.union(partner(target))) {
        this.twin?.cy.getElementById(node.id()).position({...node.position()});
      }
    });
    cy.on("dragfree", "node", ({target}) => {
      if (this.listener.dropped) return this.listener.dropped(target.data(), target.position());
      for (const node of target.union(partner(target))) this.own.dragged[node.id()] = node.position();
      this.remember({});
    });
  }

  point(key) {
    if (!this.attached || (!key && !this.pointing)) return;
    this.pointing = Boolean(key);
    const all = this.cy.elements();
    const hit = all.filter(element => key && this.about(element).keys?.split(" ").includes(key));
    // A virtual thing has paths of its own, and the others step aside for them.
    const aside = /^[nlr]/.test(key ?? "") && hit.is(".path") ? all.filter(".path").not(hit) : null;
    this.cy.batch(() => all.forEach(element => {
      for (const [name, on] of [["pointed", hit.has(element)], ["aside", Boolean(aside?.has(element))]]) {
        if (element.hasClass(name) !== on) element.toggleClass(name, on);
      }
    }));
  }
};

// Side by side, the two substrates share their zoom, pan and dragged nodes.
new lcsvne.Graph("substrate", 2.2).twin = new lcsvne.Graph("rival_substrate", 2.2);
Object.assign(lcsvne.graphs.rival_substrate, {twin: lcsvne.graphs.substrate, store: "substrate"});
new lcsvne.Graph("request_graph", 1.5);
new lcsvne.Graph("bipartite", 1.7);
new lcsvne.Graph("plan", 1.3);
new lcsvne.Graph("draft", 1.3);

// Pick out, in every graph and panel, all that answers to the first of `keys`.
lcsvne.point = keys => {
  const key = keys?.split(" ")[0] || null;
  if (key === lcsvne.pointed) return;
  lcsvne.pointed = key;
  Object.values(lcsvne.graphs).forEach(graph => graph.point(key));
  for (const element of document.querySelectorAll("[data-keys]")) {
    element.toggleAttribute("data-pointed", element.dataset.keys.split(" ").includes(key));
  }
};

document.addEventListener("mouseover", ({target}) => {
  if (!target.closest(".graph")) lcsvne.point(target.closest("[data-keys]")?.dataset.keys);
});

lcsvne.tip = (text, event) => {
  const tip = lcsvne.byId("tip") ?? document.body.appendChild(document.createElement("div"));
  Object.assign(tip, {id: "tip", hidden: !text || !event, textContent: text ?? ""});
  if (tip.hidden) return;
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${event.clientY + 16}px`;
};
