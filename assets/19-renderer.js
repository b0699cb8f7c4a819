// Short cuts through Cytoscape's renderer. Its methods are private: pyproject.toml pins the version.
"use strict";

lcsvne.drawDirectly = graph => {
  const {cy} = graph, renderer = cy.renderer(), {drawElementText, drawNode} = renderer;

  // Cytoscape caches each element as a bitmap. When many change with every frame, filling that
  // cache takes longer than drawing them, and it blurs the labels.
  renderer.drawLayeredElements = renderer.drawCachedElements = (context, elements) =>
    renderer.drawElements(context, graph.large ? inView(elements) : elements);

  // Drawn that way, labels would show however small they are.
  renderer.drawElementText = (context, element, ...rest) => {
    const size = name => element.pstyle(name).pfValue;
    if (size("font-size") * cy.zoom() >= size("min-zoomed-font-size")) drawElementText.call(renderer, context, element, ...rest);
  };

  // From far out a switch is a plain square, and there are hundreds.
  renderer.drawNode = (context, node, ...rest) => {
    if (!graph.far || !node.hasClass("switch") || node.pstyle("underlay-opacity").value) return drawNode.call(renderer, context, node, ...rest);
    const {x, y} = node.position(), side = node.pstyle("width").pfValue;
    context.fillStyle = node.pstyle("background-color").strValue;
    context.fillRect(x - side / 2, y - side / 2, side, side);
  };

  // Each property that is set empties the element's caches. A new element has none.
  const style = cy.style(), {checkTriggers} = Object.getPrototypeOf(style);
  style.checkTriggers = (element, ...rest) => {
    if (element._private.appliedInitStyle) checkTriggers.call(style, element, ...rest);
  };

  // With room for labels. An arrow may bend far out.
  function inView(elements) {
    const {x1, x2, y1, y2} = cy.extent(), room = 200 / Math.min(1, cy.zoom());
    return elements.filter(element => {
      const a = (element.isNode() ? element : element.source()).position();
      const b = element.isNode() ? a : element.target().position();
      return element.hasClass("move") || (Math.max(a.x, b.x) > x1 - room && Math.min(a.x, b.x) < x2 + room &&
        Math.max(a.y, b.y) > y1 - room && Math.min(a.y, b.y) < y2 + room);
    });
  }
};
