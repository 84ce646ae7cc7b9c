import { oneLine } from "../formats/text.js";
import type { Analysis, Card, Circuit, Subcircuit, Waveform } from "./circuit.js";
import { renderTemplate } from "./templates.js";

/** The shortest text that reads back as the same double. It has no scale suffix, on which dialects differ. */
export function spiceNumber(value: number): string {
  if (!Number.isFinite(value)) throw new RangeError(`${value} cannot go into a netlist`);
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6) ? value.toExponential() : String(value);
}

/** The blank after the star matters: ngspice runs a line that starts with "*#". */
function commentLine(text: string): string {
  return `* ${oneLine(text)}`.trimEnd();
}

/** Long lists go on continuation lines, since some simulators cut a long line short. */
function wrapped(words: string[]): string {
  return words
    .map((word, i) => (i > 0 && i % 20 === 0 ? `\n+ ${word}` : ` ${word}`))
    .join("")
    .slice(1);
}

function waveformText(waveform: Waveform): string {
  return waveform.kind === "sine"
    ? `SIN(0 ${spiceNumber(waveform.amplitude)} ${spiceNumber(waveform.frequencyHz)})`
    : `PWL(${wrapped(waveform.points.flat().map(spiceNumber))})`;
}

function cardLine(card: Card): string {
  if (card.kind === "comment") return commentLine(card.text);
  const start = [card.name, ...card.nodes];
  switch (card.kind) {
    case "passive":
      return [...start, spiceNumber(card.value)].join(" ");
    case "source":
      start.push("DC", spiceNumber(card.dc));
      if (card.ac !== undefined) start.push("AC", spiceNumber(card.ac));
      return [...start, ...(card.waveform ? [waveformText(card.waveform)] : [])].join(" ");
    case "line":
      return [...start, `Z0=${spiceNumber(card.ohms)}`, `TD=${spiceNumber(card.seconds)}`].join(" ");
    case "written":
      return [...start, card.rest].join(" ").trimEnd();
    case "instance":
      return wrapped([...start, card.subcircuit]);
    default:
      return [...start, ...[card.control].flat(), spiceNumber(card.gain)].join(" ");
  }
}

function analysisLine(analysis: Analysis): string {
  const numbers = (...values: number[]) => values.map(spiceNumber).join(" ");
  switch (analysis.kind) {
    case "op":
      return ".op";
    case "ac":
      return `.ac ${analysis.sweep} ${numbers(analysis.points, analysis.fromHz, analysis.toHz)}`;
    case "tran":
      return `.tran ${numbers(analysis.stepSeconds, analysis.stopSeconds, analysis.startSeconds ?? 0, analysis.stepSeconds)}`;
    case "noise":
      return `.noise v(${analysis.output}) ${analysis.source} lin 1 ${numbers(analysis.frequencyHz, analysis.frequencyHz)}`;
  }
}

const written = new WeakMap<Subcircuit, string>();

/** The text is kept, since an array's model has thousands of cards and goes into many decks. */
export function renderSubcircuit(subcircuit: Subcircuit): string {
  if (written.has(subcircuit)) return written.get(subcircuit)!;
  const { name, pins, notes, cards } = subcircuit;
  const data = { name, pins: wrapped(pins), notes: notes.map(commentLine), cards: cards.map(cardLine) };
  return written.set(subcircuit, renderTemplate("subcircuit.cir", data)).get(subcircuit)!;
}

/** A whole deck. `ending` is finished text for after the analysis, such as a .save card or a control block. */
export function renderDeck(circuit: Circuit, analysis: Analysis, ending = ""): string {
  return renderTemplate("deck.cir", {
    title: commentLine(circuit.title),
    notes: circuit.notes.map(commentLine),
    definitions: [...new Set(circuit.definitions), ...circuit.subcircuits.map(renderSubcircuit)].map((s) => s.trim()),
    cards: circuit.cards.map(cardLine),
    options: circuit.options.join(" "),
    analysis: analysisLine(analysis),
    ending: ending.trim(),
  });
}
