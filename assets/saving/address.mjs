// The address that links start with: see dashboard/saving/address.py.
import {isSite} from "../site/engine.mjs";
import {all} from "../ui/dom.mjs";

const LOOPBACK = /^(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?\])$/;

export function address() {
  const {public: given, room} = JSON.parse(all(".page")[0].dataset.address ?? "{}");
  return given || (LOOPBACK.test(location.hostname) && room) || `${location.origin}${location.pathname}`;
}

/** What to say of links that others cannot open; nothing if they can. */
export function reach() {
  if (!LOOPBACK.test(new URL(address()).hostname)) return "";
  if (isSite) return "Links open on this machine alone, until the site is published.";
  return "Links open on this machine alone. To let the room in, start the dashboard with --host 0.0.0.0, " +
    "or give it its public address with --public-url.";
}
