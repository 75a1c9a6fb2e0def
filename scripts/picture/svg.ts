// Draws recorded frames side by side, as SVG.

import { type Cell, type Frame, SIZE } from "./record.ts";

export interface Panel {
  title: string;
  frame: Frame;
}

const CELL = { width: 8.4, height: 19, baseline: 14 };
const PADDING = 12;
const TITLE_HEIGHT = 30;
const GAP = 12;
const PANEL = {
  width: Math.ceil(SIZE.columns * CELL.width) + 2 * PADDING,
  height: TITLE_HEIGHT + SIZE.rows * CELL.height + 2 * PADDING,
};

const BACKGROUND = "#1b1f27";
const TITLE_BACKGROUND = "#39414f";
const FOREGROUND = "#e8ebf0";
/** The colours that the program uses, by their number in the palette. */
const PALETTE: Record<number, string> = { 6: "#5fd7e5" };

function escape(text: string): string {
  return text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function xOf(column: number): string {
  return (PADDING + column * CELL.width).toFixed(1);
}

function yOf(row: number): number {
  return TITLE_HEIGHT + PADDING + row * CELL.height;
}

function styleOf({ isBold, color }: Cell): string {
  const weight = isBold ? ' font-weight="bold"' : "";
  return color === undefined ? weight : `${weight} fill="${PALETTE[color]}"`;
}

/** Each word gets its own position and width, so that columns line up in any font. */
function drawLine(cells: Cell[], row: number): string[] {
  const line = cells.map(({ character }) => character).join("");
  return [...line.matchAll(/\S+/g)].map(({ 0: word, index: column }) => {
    const place = `x="${xOf(column)}" y="${yOf(row) + CELL.baseline}"`;
    const length = `textLength="${(word.length * CELL.width).toFixed(1)}"`;
    return `<text ${place} ${length}${styleOf(cells[column])}>${
      escape(word)
    }</text>`;
  });
}

function drawCursor({ cursor }: Frame): string[] {
  if (!cursor) return [];
  const place = `x="${xOf(cursor.column)}" y="${yOf(cursor.row)}"`;
  return [`<rect ${place} width="${CELL.width}" height="${CELL.height}"/>`];
}

function drawPanel({ title, frame }: Panel, index: number): string[] {
  const titleStyle = 'font-family="sans-serif" font-weight="bold"';
  return [
    `<g transform="translate(${index * (PANEL.width + GAP)})">`,
    `<rect width="${PANEL.width}" height="${PANEL.height}" fill="${BACKGROUND}"/>`,
    `<rect width="${PANEL.width}" height="${TITLE_HEIGHT}" fill="${TITLE_BACKGROUND}"/>`,
    `<text x="${PADDING}" y="20" ${titleStyle}>${escape(title)}</text>`,
    ...frame.lines.flatMap(drawLine),
    ...drawCursor(frame),
    "</g>",
  ];
}

export function drawSvg(panels: Panel[]): string {
  const width = panels.length * (PANEL.width + GAP) - GAP;
  const size = `width="${width}" height="${PANEL.height}"`;
  const viewBox = `viewBox="0 0 ${width} ${PANEL.height}"`;
  const style = `font-family="monospace" font-size="14" fill="${FOREGROUND}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${viewBox} ${style}>`,
    "<!-- Made by scripts/picture/main.ts. -->",
    ...panels.flatMap(drawPanel),
    "</svg>\n",
  ].join("\n");
}
