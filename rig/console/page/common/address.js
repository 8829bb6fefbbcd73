// The part of the address after "#" names the screen, and then its logs.

export function addressOf(screen, ...ids) {
  return `#${[screen, ...ids].map(encodeURIComponent).join("/")}`;
}

export function currentAddress() {
  try {
    return location.hash.slice(1).split("/").map(decodeURIComponent);
  } catch {
    return [""];
  }
}

/** Also builds the present screen anew, if that is where it leads. */
export function go(screen, ...ids) {
  const address = addressOf(screen, ...ids);
  if (location.hash === address) dispatchEvent(new Event("hashchange"));
  else location.hash = address;
}
