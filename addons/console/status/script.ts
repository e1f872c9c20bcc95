/** Runs in the browser. The server gives running totals, and each point of a chart is the difference between two. */
export const STATUS_SCRIPT = `
const POINTS = 60;
const INTERVAL_MS = 2000;
const history = { requests: [], latency: [], errors: [], hits: [] };
const format = new Intl.NumberFormat(undefined, { maximumFractionDigits: 1 }).format;
const state = document.getElementById('state');
const pause = document.getElementById('pause');
let before = JSON.parse(document.querySelector('.charts').dataset.totals);
let isPaused = false;

function plot(name, value, total) {
  const values = history[name];
  if (values.push(value) > POINTS) values.shift();
  const top = Math.max(...values, 1);
  const shown = values.length === 1 ? [value, value] : values;
  const line = shown.map((one, at) => [(100 * at) / (shown.length - 1), 39 - (37 * one) / top]).join(' ');
  const card = document.getElementById(name);
  card.querySelector('strong').textContent = format(value);
  card.querySelector('polyline').setAttribute('points', line);
  card.querySelector('polygon').setAttribute('points', '0,40 ' + line + ' 100,40');
  card.querySelector('.total').textContent = format(total);
}

function show({ totals, panels }) {
  // A worker that is replaced takes its counts with it.
  const gain = (name) => Math.max(0, totals[name] - before[name]);
  const seconds = Math.max(gain('at'), 1) / 1000;
  for (const name of ['requests', 'errors', 'hits']) plot(name, gain(name) / seconds, totals[name]);
  const mean = (milliseconds, count) => (count === 0 ? 0 : milliseconds / count);
  plot('latency', mean(gain('milliseconds'), gain('requests')), mean(totals.milliseconds, totals.requests));
  before = totals;
  for (const [name, html] of Object.entries(panels)) {
    const panel = document.getElementById(name);
    // A row must not move from under someone who is about to press its button.
    if (!panel.matches(':focus-within') && !panel.querySelector('tr:hover button')) panel.innerHTML = html;
  }
}

function say(text, kind) {
  if (state.textContent !== text) Object.assign(state, { textContent: text, className: 'badge ' + kind });
}

async function poll() {
  try {
    if (isPaused || document.hidden) return;
    const response = await fetch(location.origin + '/!console/status.json', { signal: AbortSignal.timeout(10000) });
    // Asking on would count as one wrong password after another.
    if (response.status === 401) return pause.click();
    show(await response.json());
    if (!isPaused) say('Live', 'good');
  } catch {
    say('The server does not answer', 'error');
  } finally {
    setTimeout(poll, INTERVAL_MS);
  }
}

pause.hidden = false;
pause.addEventListener('click', () => {
  isPaused = !isPaused;
  pause.textContent = isPaused ? 'Resume' : 'Pause';
  say(isPaused ? 'Paused' : 'Live', isPaused ? 'warning' : 'good');
});
setTimeout(poll, 500);
`;
