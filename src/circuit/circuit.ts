// Circuits as typed cards. A card's name starts with its SPICE letter.

type Two = [string, string];

export type Card =
  | { kind: "comment"; text: string }
  /** Any other card, in words that have been checked. */
  | { kind: "written"; name: string; nodes: string[]; rest: string }
  | { kind: "passive"; name: `${"R" | "L" | "C"}${string}`; nodes: Two; value: number }
  | { kind: "source"; name: `${"V" | "I"}${string}`; nodes: Two; dc: number; ac?: number; waveform?: Waveform }
  | { kind: "voltage-controlled"; name: `${"E" | "G"}${string}`; nodes: Two; control: Two; gain: number }
  | { kind: "current-controlled"; name: `${"F" | "H"}${string}`; nodes: Two; control: string; gain: number }
  | { kind: "line"; name: `T${string}`; nodes: [...Two, ...Two]; ohms: number; seconds: number }
  | { kind: "instance"; name: `X${string}`; nodes: string[]; subcircuit: string };

export type Waveform =
  | { kind: "sine"; amplitude: number; frequencyHz: number }
  | { kind: "points"; points: [seconds: number, value: number][] };

export interface Subcircuit {
  readonly name: string;
  readonly pins: string[];
  /** Comment lines above it. */
  readonly notes: string[];
  readonly cards: Card[];
}

export interface Circuit {
  title: string;
  notes: string[];
  /** Finished SPICE text: device models, and subcircuits from a library. */
  definitions: string[];
  subcircuits: Subcircuit[];
  cards: Card[];
  /** For the .options card, as "name" or "name=value". */
  options: string[];
}

export type Analysis =
  | { kind: "op" }
  /** `points` is the total for a linear sweep, and per decade for a logarithmic one. */
  | { kind: "ac"; sweep: "lin" | "dec"; points: number; fromHz: number; toHz: number }
  | { kind: "tran"; stepSeconds: number; stopSeconds: number; startSeconds?: number }
  | { kind: "noise"; output: string; source: string; frequencyHz: number };

export function acAt(frequencyHz: number): Analysis {
  return { kind: "ac", sweep: "lin", points: 1, fromHz: frequencyHz, toHz: frequencyHz };
}

export function comment(text: string): Card {
  return { kind: "comment", text };
}

/** A zero-volt source. It measures the current from the first node to the second. */
export function ammeter(name: `V${string}`, from: string, to: string): Card {
  return { kind: "source", name, nodes: [from, to], dc: 0 };
}
