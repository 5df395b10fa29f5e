/** What the three views share. */

export interface View {
  /** Called for each frame while the view is shown. */
  frame(): void;
  /** Takes the files that were dropped on the page. */
  open(files: File[]): Promise<void>;
}

export const byId = <Found extends HTMLElement>(id: string): Found =>
  document.getElementById(id) as Found;

export const formatCount = (count: number): string => count.toLocaleString('en-US');

export function setText(id: string, text = ''): void {
  byId(id).textContent = text;
}

export function onClick(id: string, act: () => unknown): void {
  byId(id).addEventListener('click', act);
}

/** Makes a button ask for a file. */
export function onChoose(id: string, open: (file: File) => unknown): void {
  const input = Object.assign(document.createElement('input'), { type: 'file' });
  input.addEventListener('change', () => {
    if (input.files?.[0]) open(input.files[0]);
    input.value = ''; // so that the same file can be chosen again
  });
  onClick(id, () => input.click());
}

export function download(name: string, content: Uint8Array | string): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
