// Warnings that are heard. Each kind has its own rhythm.

import { setText } from "../common/dom.js";

const TUNES = { warning: [880, 880], stop: [880, 660, 440], alarm: [1175, 880, 1175, 880] }; // Hz
const NOTE = 0.22; // s
const ALARM_EVERY = 2500; // ms

const button = document.getElementById("sound");
const audio = new AudioContext();
let muted = false;
let alarm = null; // the sentence of the alarm that stands
let silenced = null;

export function play(kind) {
  if (muted || audio.state !== "running" || !(kind in TUNES)) return;
  TUNES[kind].forEach((frequency, index) => {
    const tone = new OscillatorNode(audio, { type: "square", frequency });
    tone.connect(new GainNode(audio, { gain: 0.15 })).connect(audio.destination);
    tone.start(audio.currentTime + index * NOTE);
    tone.stop(audio.currentTime + (index + 0.75) * NOTE);
  });
}

/** Sounds again and again, until it is over or silenced. */
export function setAlarm(sentence) {
  if (sentence === alarm) return;
  [alarm, silenced] = [sentence, null];
  repeatAlarm();
  label();
}

function repeatAlarm() {
  if (alarm !== silenced) play("alarm");
}

function label() {
  const blocked = audio.state !== "running"; // a browser is silent until the first click
  const on = alarm === silenced ? "Sound on" : "Silence the alarm";
  setText(button, muted ? "Sound off" : blocked ? "Click for sound" : on);
  button.classList.toggle("attention", muted || blocked);
}

button.onclick = async () => {
  if (audio.state !== "running") await audio.resume();
  else if (alarm !== silenced && !muted) silenced = alarm;
  else muted = !muted;
  if (alarm === null) play("warning"); // so that the volume can be set
  label();
};
for (const gesture of ["click", "keydown"]) {
  addEventListener(gesture, ({ target }) => target !== button && audio.resume());
}
audio.onstatechange = label;
setInterval(repeatAlarm, ALARM_EVERY);
label();
