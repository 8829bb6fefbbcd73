// The socket to the server, and the state of the test that it keeps up to date.

const LOST_AFTER = 1200; // ms without a frame; the server sends four a second at the least
const GIVE_UP_AFTER = 8000; // ms, for a socket that is open and silent
const RETRY_AFTER = 500;

// Columns of a row, as in the guard's Reading.
export const [TIME, FORCE, TRAVEL, DEFLECTION, STRESS, NOMINAL, SAFE, RATIO] = Array(8).keys();

export const live = {
  hello: null,
  serial: null,
  state: { phase: "idle" },
  events: [],
  rows: [],
  cutOff: false, // the page has lost the server
  silent: false, // the server has lost the test's process
  readingAge: 0,
};

let socket;
let heard = performance.now();
let notify;

export function connect(onChange) {
  notify = onChange;
  open();
  setInterval(watchSilence, 200);
}

export function underWay() {
  return ["starting", "running", "stopping"].includes(live.state.phase);
}

/** False if the order could not be sent. */
export function order(action, text = "") {
  if (socket.readyState !== WebSocket.OPEN) return false;
  socket.send(JSON.stringify({ action, text, serial: live.serial }));
  return true;
}

function open() {
  socket = new WebSocket(`ws://${location.host}/live`);
  socket.onmessage = ({ data, target }) => {
    target.send("next");
    take(JSON.parse(data));
  };
  socket.onclose = () => {
    cutOff();
    setTimeout(open, RETRY_AFTER);
  };
}

function take(frame) {
  heard = performance.now();
  if (frame.fresh) Object.assign(live, { state: {}, events: [] });
  Object.assign(live.state, frame.changes);
  Object.assign(live, {
    hello: frame.hello ?? live.hello,
    serial: frame.serial,
    events: frame.events.length ? [...live.events, ...frame.events] : live.events,
    cutOff: false,
    silent: frame.silent,
    readingAge: frame.reading_age_s,
  });
  if (frame.rows.length || frame.fresh) {
    live.rows = live.rows.slice(0, frame.first_row).concat(frame.rows);
  }
  notify(frame.fresh ? [] : frame.events);
}

function watchSilence() {
  const silence = performance.now() - heard;
  if (silence > LOST_AFTER && live.hello) cutOff();
  if (silence > GIVE_UP_AFTER && socket.readyState === WebSocket.OPEN) {
    heard = performance.now() - LOST_AFTER;
    socket.close();
  }
}

function cutOff() {
  if (live.cutOff) return;
  live.cutOff = true;
  notify([]);
}
