// Saves the picture of a figure as an SVG file.

document.addEventListener('click', ({ target }) => {
  if (!(target instanceof HTMLElement) || !target.dataset.save) return;
  const picture = target.closest('figure')?.querySelector('svg')?.cloneNode(true);
  if (!(picture instanceof Element)) return;
  for (const element of picture.querySelectorAll('*')) {
    const links = element.getAttributeNames().filter((name) => /^(data-|class$)/.test(name));
    for (const name of links) element.removeAttribute(name);
  }
  const text = new XMLSerializer().serializeToString(picture);
  const file = new Blob(['<?xml version="1.0" encoding="UTF-8"?>\n', text, '\n'], {
    type: 'image/svg+xml',
  });
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = target.dataset.save;
  link.click();
});
