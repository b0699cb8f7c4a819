// The service worker, which keeps a whole site for visits without a network.
//
// The build puts `SITE` before this text. All files but the page are in a folder that is named by
// their content, so a page only ever gets the files that were built with it.
/* global SITE */

const worker = /** @type {any} */ (self);
const family = `lcsvne ${worker.registration.scope} `;
const own = family + SITE.version;
const PATIENCE = 3000; // milliseconds for the network to give the page, before the kept one is used

/** The page must be this version's: if a later one has come meanwhile, its own worker follows. */
async function keepAll() {
  const page = await fetch("index.html", {cache: "no-cache"});
  const text = await page.text();
  if (!text.includes(SITE.version)) throw new Error("the site has been replaced");
  const cache = await caches.open(own);
  // One at a time, which spares the memory and leaves the network to the page.
  for (const name of SITE.files) await cache.add(`${SITE.version}/${name}`);
  await cache.put("index.html", new Response(text, {headers: {"Content-Type": "text/html; charset=utf-8"}}));
}

/** This runs once no tab shows an earlier version. */
async function forgetEarlier() {
  for (const name of await caches.keys()) {
    if (name.startsWith(family) && name !== own) await caches.delete(name);
  }
  await worker.clients.claim();
}

/** @param {Request} request */
async function respond(request) {
  const [path, folder] = [request.url, worker.registration.scope].map(url => new URL(url).pathname);
  if (path !== folder && path !== `${folder}index.html`) return await caches.match(request) ?? fetch(request);
  try {
    return await fetch(request.url, {cache: "no-cache", redirect: "manual", signal: AbortSignal.timeout(PATIENCE)});
  } catch {
    return await caches.match("index.html", {cacheName: own}) ?? Response.error();
  }
}

worker.addEventListener("install", (/** @type {any} */ event) => event.waitUntil(keepAll()));
worker.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(forgetEarlier()));
worker.addEventListener("fetch", (/** @type {any} */ event) => event.respondWith(respond(event.request)));
