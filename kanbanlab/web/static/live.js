// Keeps a page up to date, and sends its forms without leaving it. The server writes and escapes all the HTML.
const shown = {};
let isPressing = false;
let timer;

async function update() {
  clearTimeout(timer);
  try {
    const response = await fetch(document.body.dataset.live, { signal: AbortSignal.timeout(5000) });
    if (response.status === 403) return location.reload();
    const now = await response.json();
    for (const [id, html] of Object.entries(now.parts)) {
      // A button that is replaced under a finger would lose its tap.
      if (shown[id] !== html && !isPressing) document.getElementById(id).innerHTML = shown[id] = html;
    }
    document.body.classList.remove("offline");
    document.dispatchEvent(new CustomEvent("room", { detail: now }));
  } catch {
    document.body.classList.add("offline");
  }
  clearTimeout(timer);
  timer = setTimeout(update, document.body.matches(".playing") ? 1000 : 500);
}

addEventListener("pointerdown", () => (isPressing = true));
for (const name of ["pointerup", "pointercancel", "blur"]) {
  addEventListener(name, () => setTimeout(() => (isPressing = false), 50));
}

addEventListener("submit", async (event) => {
  if ("leaves" in event.target.dataset) return;
  event.preventDefault();
  if (event.submitter?.dataset.asks && !confirm(event.submitter.dataset.asks)) return;
  const body = new FormData(event.target);
  if (event.submitter?.name) body.set(event.submitter.name, event.submitter.value);
  const said = document.getElementById("said");
  try {
    const response = await fetch(event.target.getAttribute("action"), { method: "POST", body });
    said.textContent = await response.text();
    if (response.ok && body.has("kind")) scrollTo(0, 0);
  } catch {
    document.body.classList.add("offline");
  }
  setTimeout(update, 60);
});

document.getElementById("said")?.addEventListener("click", (event) => (event.target.textContent = ""));
update();
