// What this browser remembers: a form in the making, and choices. A test never depends on it.

const held = new Map(); // for a browser whose storage is off or full

export function recall(key, otherwise = null) {
  try {
    return JSON.parse(held.get(key) ?? localStorage.getItem(`glassrig ${key}`)) ?? otherwise;
  } catch {
    return otherwise;
  }
}

export function remember(key, value) {
  try {
    localStorage.setItem(`glassrig ${key}`, JSON.stringify(value));
    held.delete(key);
  } catch {
    held.set(key, JSON.stringify(value));
  }
}
