import type { AntennaArray, Band } from "../array.js";
import type { FitLimit } from "../broadband/broadband.js";
import { type Elements, geometryOf, type WireModel } from "./elements.js";
import { inducedEmfModel } from "./induced-emf.js";
import { momentModel } from "./moments/moments.js";

/**
 * The broadband model follows wires up to this multiple of the design frequency. To follow their resonances and the
 * delays between them further, it would have to be ten times less exact near the design frequency.
 */
const FIT_REACH = 4;

/** Dipoles or monopoles with their own impedances, by the method that `elements` names. */
export function builtInArray(elements: Elements, frequencyHz: number): AntennaArray {
  const ports = elements.positions.length;
  const model = wireModelOf(elements, frequencyHz);
  const how = elements.method === "moments" ? ", by moments" : "";
  return {
    ...model.stateAt(frequencyHz),
    ports,
    description: `${ports} built-in ${elements.model}${ports === 1 ? "" : "s"}${how}`,
    band: bandOf(model, frequencyHz),
    geometry: geometryOf(elements),
  };
}

export function wireModelOf(elements: Elements, designHz: number): WireModel {
  return (elements.method === "moments" ? momentModel : inducedEmfModel)(elements, designHz);
}

function bandOf({ frequenciesHz, impedanceAt, stateAt }: WireModel, designHz: number): (Band & FitLimit) | undefined {
  if (frequenciesHz[frequenciesHz.length - 1] <= designHz) return undefined;
  return {
    frequenciesHz,
    impedanceAt,
    patternFrequenciesHz: "any",
    stateAt,
    smooth: true,
    fitUpToHz: FIT_REACH * designHz,
  };
}
