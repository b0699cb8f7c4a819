// Opening and saving: the File menu, dropped files, links, and this tab's copies of its own designs.
"use strict";

(() => {
  const {byId, memory, Channel} = lcsvne;
  const MOST_COPIES = 6, MOST_FILES = 25000;

  const channel = lcsvne.files = new Channel("files", {
    context: () => lcsvne.live.context(),
    show(reply, action, value) {
      if (reply.download) lcsvne.download(reply.download);
      if (action === "copy") keep(value, reply.copy ?? "");
      if ("link" in reply) showLink(reply);
      if (reply.moment) goTo(reply.moment);
    },
  });

  // If the server's disk loses a design, the tab has it.
  lcsvne.keepCopy = name => {
    if (name.startsWith("own-") && !(name in (memory.get("copies") ?? {}))) channel.send("copy", name, Channel.latest);
  };

  function keep(name, copy) {
    const offered = (memory.get("own") ?? []).map(option => option.value);
    const kept = Object.entries(memory.get("copies") ?? {}).filter(([other]) => offered.includes(other));
    const copies = [...kept, [name, copy]].slice(-MOST_COPIES);
    while (copies.length > 1 && JSON.stringify(copies).length > 2e6) copies.shift();
    memory.set("copies", Object.fromEntries(copies));
  }

  lcsvne.actions.share = () => lcsvne.when(() => Channel.all.every(own => own.background || !own.queue.length) && lcsvne.live.isCurrent(), () =>
    channel.send("share", lcsvne.current === "debugger" ? lcsvne.views.debugger.context().state : null));

  function showLink({link, most}) {
    const local = /^(localhost|127\.|\[::1\])/.test(location.hostname);
    byId("link").value = link ? `${location.origin}${location.pathname}#${link}` : "";
    byId("link").hidden = byId("copy_link").hidden = !link;
    byId("copy_link").textContent = "Copy";
    byId("link_note").textContent = link
      ? "The link holds the scenario, the algorithm, your failures, the moment and the selection." +
        (["live", "debugger"].includes(lcsvne.current) ? "" : " It opens the run of the Live view.") +
        (local ? " This address opens only where lcsvne is running on the same port." : "")
      : `This scenario is too large for a link of ${most.toLocaleString("en")} characters. A replay file holds all of it.`;
    byId("share").showModal();
    byId("link").select();
  }

  // The clipboard's own API is missing on plain HTTP, as in a classroom.
  lcsvne.actions.copy_link = () => {
    byId("link").select();
    byId("copy_link").textContent = document.execCommand("copy") ? "Copied" : "Press Ctrl C";
  };

  // The link leaves the address bar, so that a reload keeps what the user has done since.
  function followLink() {
    if (!/^#v\d/.test(location.hash)) return;
    channel.send("link", location.hash.slice(1, 20000));
    history.replaceState(null, "", location.pathname);
  }
  addEventListener("started", followLink);
  addEventListener("hashchange", followLink);

  function goTo({view, live, debugger: step}) {
    lcsvne.live.adopt(live);
    if (step) lcsvne.views.debugger.adopt(step);
    lcsvne.switchTo(view);
  }

  lcsvne.actions.pick = picker => byId(picker).click();

  lcsvne.actions.save = kind => {
    const previewing = lcsvne.current === "editor" && byId("editor").dataset.mode === "preview";
    if (previewing) return lcsvne.say("This is a preview. Choose Use this network or Cancel first.");
    if (kind !== "svg" && kind !== "png") return lcsvne.when(lcsvne.live.isCurrent, () => channel.send("save", kind));
    const {cy} = lcsvne.mainGraph(), {run, rival} = lcsvne.live.context().state, bg = getComputedStyle(document.body).getPropertyValue("--paper");
    if (!cy.container().offsetWidth) return lcsvne.say("Go to a view that shows the substrate first.");
    const graphs = lcsvne.current === "live" && rival
      ? [[`substrate.${run.algorithm}`, cy], [`substrate.${rival}`, lcsvne.graphs.rival_substrate.cy]]
      : [["substrate", cy]];
    for (const [name, own] of graphs) {
      lcsvne.download({name: `${name}.${kind}`, text: kind === "svg" ? own.svg({bg}) : own.png({bg, scale: 3, output: "blob"})});
    }
  };

  const base64 = file => new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.replace(/^[^,]*,?/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });

  // `named` has a [name, File] for each. The server checks the size too.
  async function open(named) {
    if (!named.length) return lcsvne.say("There is no file in that.");
    const most = Number(byId("file_picker").dataset.most), size = named.reduce((sum, [, file]) => sum + file.size, 0);
    if (size > most || named.length > MOST_FILES) {
      return lcsvne.say(`Not opened: the dashboard takes ${most / 1e6} MB in ${MOST_FILES.toLocaleString("en")} files, ` +
        `and this is ${(size / 1e6).toFixed(1)} MB in ${named.length.toLocaleString("en")}. Try a zip, or the lcsvne command.`);
    }
    const tops = new Set(named.map(([name]) => name.split("/")[0])), [first, second] = [...tops].sort();
    const title = tops.size > 1 ? `${first} and ${tops.size > 2 ? `${tops.size - 1} more` : second}` : first, files = Object.create(null);
    lcsvne.say(`Reading ${title}…`, true);
    for (const [name, file] of named) files[name] = await base64(file);
    lcsvne.views.editor.open({title, files: {...files}});
  }

  const unreadable = error => lcsvne.say(`Not opened: the browser could not read it (${error.message})`);

  async function contents(entry) {
    if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((...settle) => entry.file(...settle))]];
    const reader = entry.createReader(), found = [];
    while (found.length <= MOST_FILES) {
      const batch = await new Promise((...settle) => reader.readEntries(...settle));
      if (!batch.length) break;
      found.push(...(await Promise.all(batch.map(contents))).flat());
    }
    return found;
  }

  document.addEventListener("change", ({target}) => {
    if (target.type !== "file") return;
    open([...target.files].map(file => [file.webkitRelativePath || file.name, file])).catch(unreadable);
    target.value = "";
  });

  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, event => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.toggleAttribute("data-dropping", name === "dragover");
      if (name !== "drop") return;
      const items = [...event.dataTransfer.items].filter(item => item.kind === "file").map(item => {
        const entry = item.webkitGetAsEntry(), file = item.getAsFile();
        return entry?.isDirectory ? contents(entry) : [[file.name, file]];
      });
      Promise.all(items).then(found => open(found.flat())).catch(unreadable);
    });
  }
})();
