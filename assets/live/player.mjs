// Play and pause. It asks for the events that have come due, but only once the last frame is in.
import {byId} from "../ui/dom.mjs";
import {memory} from "../ui/storage.mjs";
import {eventsDue} from "./pace.mjs";

const speedMenu = () => /** @type {HTMLSelectElement} */ (byId("speed"));

export class Player {
  isPlaying = false;
  #due = 0;
  #timer = 0;

  /** @param {import("../ui/channel.mjs").Channel} channel */
  constructor(channel) {
    this.channel = channel;
  }

  setUp() {
    speedMenu().value = memory.get("speed") ?? "2";
    speedMenu().addEventListener("change", () => this.#retime());
  }

  /** @param {boolean} isPlaying */
  set(isPlaying) {
    if (isPlaying === this.isPlaying) return;
    this.isPlaying = isPlaying;
    byId("play").dataset.playing = String(isPlaying);
    byId("play").textContent = isPlaying ? "Pause" : "Play";
    this.#retime();
  }

  tick() {
    clearTimeout(this.#timer);
    if (!this.isPlaying || !this.channel.idle) return;
    const now = performance.now();
    const {count, due} = eventsDue(this.#due, now, Number(speedMenu().value));
    this.#due = due;
    if (count) this.channel.send("events", count);
    else this.#timer = setTimeout(() => this.tick(), due - now);
  }

  /** @param {number} steps through the menu of speeds */
  shift(steps) {
    const menu = speedMenu();
    menu.selectedIndex = Math.max(0, Math.min(menu.length - 1, menu.selectedIndex + steps));
    this.#retime();
  }

  #retime() {
    memory.set("speed", speedMenu().value);
    this.#due = performance.now();
    this.tick();
  }
}
