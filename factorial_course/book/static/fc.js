// Drives the static explorers and quizzes that widgets/static.py and widgets/quiz.py write.
"use strict";

async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return await new Response(stream).text();
}

function position(input) {
  if (input.type === "checkbox") return Number(input.checked);
  return input.type === "range" ? Number(input.value) : input.selectedIndex;
}

function startExplorer(block) {
  const frames = JSON.parse(block.querySelector(":scope > script").textContent);
  const controls = block.querySelector(".fc-controls");
  const inputs = [...controls.querySelectorAll("input, select")];
  const map = block.querySelector(".fc-map");
  const image = block.querySelector("img");
  let wanted;

  async function update() {
    // A frame's key has "-" for each control that does not matter to it.
    const fits = (part, k) => part === "-" || Number(part) === position(inputs[k]);
    const frame = (wanted = frames.find(({ key }) => key.split(",").every(fits)));
    frame.key.split(",").forEach((part, k) => (inputs[k].disabled = part === "-"));
    for (const slider of inputs.filter(({ type }) => type === "range")) {
      const text = JSON.parse(slider.dataset.texts)[position(slider)];
      slider.nextElementSibling.textContent = text;
      slider.setAttribute("aria-valuetext", text);
    }
    frame.url ??= "data:image/svg+xml," + encodeURIComponent(await unpack(frame.svg));
    const described = frame.map ? await unpack(frame.map) : "null";
    if (frame !== wanted) return; // the reader has moved on
    if (map) {
      map.querySelector("script").textContent = described;
      map.dispatchEvent(new Event("fc-map"));
    }
    image.src = frame.url;
    block.dataset.frame = frame.key;
    block.querySelector(".fc-caption > *").textContent = frame.caption;
  }

  controls.addEventListener("input", update);
  window.addEventListener("pageshow", update); // browsers restore controls on a reload
  update();
}

function answer({ target }) {
  const feedback = target.form.querySelector(".fc-feedback");
  feedback.textContent = target.dataset.feedback;
  feedback.dataset.right = target.dataset.right;
}

// These two follow widgets/typed.py, and a browser test gives both the same answers.
function readings(typed, pattern) {
  const text = typed.toLowerCase().replace(/\s/g, "").replace(/[−–]/g, "-").replaceAll(",", ".");
  const [, number, divisor = 1, percent] = text.match(pattern) ?? [];
  if (!number || !Number(divisor)) return [];
  return percent ? [number / divisor, number / divisor / 100] : [number / divisor];
}

function mark(typed, rules) {
  const read = readings(typed, rules.pattern);
  if (!read.length) return { text: rules.unreadable, right: "unknown" };
  const size = rules.either_sign ? Math.abs : Number;
  const apart = rules.known.map(([value]) => {
    const least = Math.min(...read.map((x) => Math.abs(size(x) - size(value))));
    return least <= rules.tolerance + 1e-12 * (Math.abs(value) || 1) ? least : Infinity;
  });
  const best = apart[0] < Infinity ? 0 : apart.indexOf(Math.min(...apart));
  if (apart[best] === Infinity) return { text: rules.otherwise, right: false };
  return { text: rules.known[best][1], right: best === 0 };
}

function startTyped(block) {
  const input = block.querySelector("input");
  const feedback = block.querySelector(".fc-feedback");

  function check() {
    const { text, right } = mark(input.value, JSON.parse(block.dataset.rules));
    feedback.textContent = text;
    feedback.dataset.right = right;
  }

  block.querySelector("button").addEventListener("click", check);
  input.addEventListener("keydown", ({ key }) => key === "Enter" && check());
  input.addEventListener("input", () => {
    feedback.textContent = ""; // it was about another number
    delete feedback.dataset.right;
  });
}

document.querySelectorAll(".fc-explorer").forEach(startExplorer);
document.querySelectorAll(".fc-answer").forEach(startTyped);
for (const quiz of document.querySelectorAll(".fc-quiz form")) {
  quiz.addEventListener("change", answer);
  quiz.addEventListener("submit", (event) => event.preventDefault());
}
