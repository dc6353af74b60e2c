// A student's game: its size, its buttons for a device with no keys, and what happens when it ends.
// This runs before textual-serve's script opens the terminal.
const terminal = document.querySelector("#terminal");
const hasNoKeys = matchMedia("(pointer: coarse)").matches;
const ENDINGS = {
  quit: "You have left the game, and your work is saved.",
  idle: "The game has ended because no key was pressed for a long time. Your work is saved.",
  elsewhere: "Your game has been opened in another window.",
  fault: "The game has run into a fault of its own. Please tell your teacher.",
  reopened: "Your teacher has reopened your work.",
  stopped: "Your teacher has stopped the server. Your work is saved.",
  lost: "The connection was lost. Your work is saved, and the game will go on when the connection is back.",
};
let socket, ending, turn;

document.addEventListener("room", ({ detail: now }) => {
  const hasTurned = turn !== undefined && turn !== now.turn;
  turn = now.turn;
  const comesBack = ["reopened", "stopped", "lost"].includes(ending) || (hasTurned && ["quit", "idle"].includes(ending));
  if (now.plays && (!terminal || comesBack)) location.reload();
  // Keys must not reach a game that is covered.
  const isCovered = Boolean(now.parts.asked);
  if (terminal && terminal.inert !== isCovered) {
    terminal.inert = isCovered;
    keyboard()?.focus();
  }
});

const keyboard = () => terminal.querySelector("textarea");

function element(name, text, onClick) {
  const made = document.createElement(name);
  made.textContent = text;
  if (onClick) made.addEventListener("click", onClick);
  return made;
}

const keyButton = ([words, press]) => element("button", words, () => socket.send(JSON.stringify(["press", press])));

function showLetters() {
  keyboard().inputMode = "text";
  keyboard().blur();
  keyboard().focus();
}

let shownButtons, shownWords;

function show({ words, buttons, has_digits }) {
  document.querySelector("#words").replaceChildren(...words.map((text) => element("p", text)));
  // On a phone, what is asked stands last, and the floor scrolls away if both do not fit.
  const main = document.querySelector("main");
  if (shownWords !== (shownWords = words.at(-1))) requestAnimationFrame(() => main.scrollTo(0, main.scrollHeight));
  if (shownButtons === (shownButtons = JSON.stringify([buttons, has_digits]))) return;
  const [keys, digits] = [element("div", ""), element("div", "")];
  keys.append(...buttons.map(keyButton));
  if (has_digits) {
    digits.append(...[..."1234567890"].map((digit) => keyButton([digit, digit])), keyButton(["⌫", "backspace"]));
    digits.append(element("button", "abc", showLetters));
  }
  document.querySelector("#pad").replaceChildren(keys, digits);
}

if (terminal) {
  // The game needs 80 columns and 24 rows. A letter is about 0.6 of the font's size wide, and 1.2 high.
  const fitting = Math.min(terminal.clientWidth / (84 * 0.61), terminal.clientHeight / (25 * 1.22));
  // The font cannot be changed afterwards, so a device that is turned starts its game again.
  const width = innerWidth;
  addEventListener("resize", () => hasNoKeys && Math.abs(innerWidth - width) > width / 10 && location.reload());
  terminal.dataset.fontSize = Math.max(4, Math.min(22, Math.floor(fitting)));

  // textual-serve's script has no other way to share its socket.
  window.WebSocket = class extends WebSocket {
    // The terminal reports its focus before the socket is open, and a tap may come after it has closed.
    send(data) {
      if (this.readyState === this.OPEN) super.send(data);
    }

    constructor(url) {
      super(url);
      socket = this;
      let reason = "lost";
      this.addEventListener("message", ({ data }) => {
        const [kind, said] = typeof data === "string" ? JSON.parse(data) : [];
        if (kind === "screen") show(said);
        // The room has most likely gone on, so the cover can go before the next look.
        if (kind === "screen" && terminal.inert) update();
        if (kind === "ending") reason = said;
      });
      this.addEventListener("close", () => (document.querySelector("#ended span").textContent = ENDINGS[(ending = reason)]));
    }
  };

  addEventListener("load", () =>
    setTimeout(() => {
      // A tap on the terminal is a click, and must not raise the keyboard over it.
      if (hasNoKeys) keyboard().inputMode = "none";
      keyboard().focus();
    }),
  );
  // The terminal keeps the focus.
  document.querySelector("#pad").addEventListener("mousedown", (event) => event.preventDefault());
}
