// The address that links start with: see dashboard/saving/address.py.
import {given} from "../ui/dom.mjs";

const LOOPBACK = /^(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?\])$/;

export function address() {
  const {public: known, room} = given().address;
  return known || (LOOPBACK.test(location.hostname) && room) || `${location.origin}${location.pathname}`;
}

/** What to say of links that others cannot open; nothing if they can. */
export const reach = () => (LOOPBACK.test(new URL(address()).hostname)
  ? "Links open on this machine alone. To let the room in, start the dashboard with --host 0.0.0.0, " +
    "or give it its public address with --public-url."
  : "");
