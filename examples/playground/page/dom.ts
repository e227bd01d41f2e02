// The page's elements. Text goes in only as text, since much of it comes from users' files.

export function element<Type extends HTMLElement = HTMLElement>(id: string): Type {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no #${id}.`);
  return found as Type;
}

export const input = (id: string): HTMLInputElement => element(id);

export function setText(id: string, text: string): void {
  element(id).textContent = text;
}

export function withText(tag: string, text: string): HTMLElement {
  return Object.assign(document.createElement(tag), { textContent: text });
}

export function setNotes(id: string, notes: readonly string[]): void {
  element(id).replaceChildren(...notes.map((note) => withText('li', note)));
}
