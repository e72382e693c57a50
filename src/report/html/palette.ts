/** Okabe and Ito's colours, which readers with any common colour blindness can tell apart. */

export const COLOURS = {
  blue: '#0072b2',
  orange: '#e69f00',
  green: '#009e73',
  red: '#d55e00',
  sky: '#56b4e9',
  purple: '#cc79a7',
  yellow: '#f0e442',
  grey: '#777777',
};

export const INK = '#1c2128';
/** For what is no overhead. */
export const PLAIN = '#d0d5db';

/** Dark and light ones alternate, so that neighbours differ in grey print too. */
export function colourAt(index: number): string {
  const colours = Object.values(COLOURS);
  return colours[index % colours.length];
}

/** The colour thinned with white, for a background under text. */
export function tint(colour: string, strength: number): string {
  return colour.replace(/[\da-f]{2}/g, (channel) =>
    Math.round(255 - (255 - parseInt(channel, 16)) * strength)
      .toString(16)
      .padStart(2, '0'),
  );
}

/** A region has its colour in every picture. Yellow and grey are left for highlights and comments. */
export function regionColour(id: number): string {
  return colourAt((id + 5) % 6);
}
